// JupyterLab itself, once it has started.

export const app = /** @type {Lab.App} */ (window.jupyterapp);

/**
 * Take over some commands, whether they come from a menu, a button or a key.
 * @param {RegExp} commands
 * @param {(usual: () => Promise<unknown>, given: Lab.Arguments) => unknown} instead
 */
export function intercept(commands, instead) {
  const execute = app.commands.execute.bind(app.commands);
  app.commands.execute = async (command, given) => {
    const usual = () => execute(command, given);
    return commands.test(command) ? instead(usual, given ?? {}) : usual();
  };
}

/** @param {string} path */
export const open = async (path) => /** @type {Lab.Panel} */ (await app.commands.execute("docmanager:open", { path }));
