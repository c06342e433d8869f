// The open notebooks: what happens as each arrives, by a link or from a file.

import { Notices } from "./bar.js";
import { app, open } from "./lab.js";
import { linked } from "./address.js";
import { Python } from "./python.js";
import { afterChanges, Saving, tellOfCopy } from "./saving.js";
import { published, putAside, stampOf, store, work } from "./store.js";

/** @typedef {{panel: Lab.Panel, notices: Notices, saving: Saving, python: Python}} Open */
/** @type {Map<Lab.Context, Open>} */
export const notebooks = new Map();
/** @type {WeakMap<Lab.Context, Promise<Open | undefined>>} */
const adopted = new WeakMap();

export function inFront() {
  const context = app.shell.currentWidget?.context;
  return context && notebooks.get(context);
}

/** Start to look after a document, if that has not begun. @param {Lab.Widget} widget */
export function adopt(widget) {
  const { context } = widget;
  if (context && !adopted.has(context)) {
    adopted.set(context, context.ready.then(() => lookAfter(/** @type {Lab.Panel} */ (widget))));
  }
  return context && adopted.get(context);
}

/** @param {Lab.Panel} panel */
function lookAfter(panel) {
  const { context } = panel;
  if (!panel.hasClass("jp-NotebookPanel")) {
    afterChanges(context, () => context.model.dirty && context.save());
    return undefined;
  }
  const notices = new Notices();
  const notebook = { panel, notices, saving: new Saving(context, notices), python: new Python(context, notices) };
  notebooks.set(context, notebook);
  context.disposed.connect(() => {
    notices.show(false);
    notebooks.delete(context);
  });
  greet(notebook, linked.run && linked.path === context.path);
  return notebook;
}

/**
 * Run a notebook only if it is just as the site gives it. Otherwise offer the ways to go on.
 * @param {Open} notebook
 * @param {boolean} run
 */
async function greet(notebook, run) {
  const { panel, notices, saving, python } = notebook;
  const { context, content } = panel;
  const site = await published(context.path);
  notices.drop("edition");
  if (site && site.metadata.predprey_edition !== context.model.toJSON().metadata.predprey_edition) {
    notices.say("edition", "This is your saved copy. The book now has a newer version.", {
      "Get the new one, and keep mine": () => bringIn(context.path, site, true),
      "Not now"() {},
    });
  }
  const fresh = () => site && work(site) === work(context.model.toJSON());
  if (run && fresh()) await context.sessionContext.ready;
  if (!(run && fresh() && inFront() === notebook)) return python.offerSetUp();
  saving.without(() => app.commands.execute("notebook:run-all-cells"));
  // That moves to the last cell, and the reader should start at the first.
  setTimeout(() => content.scrollToItem((content.activeCellIndex = 0)), 500);
}

/**
 * Show a notebook under a path, and keep whatever work was there under another.
 * @param {string} path
 * @param {Lab.Notebook} content
 * @param {boolean} run
 */
async function bringIn(path, content, run) {
  const there = [...notebooks.values()].find(({ panel }) => panel.context.path === path);
  const copy = await (there ? there.saving.replace(content) : putAside(path, content));
  if (!there) await store(path, content);
  const notebook = await adopt(await open(path));
  if (notebook && copy) tellOfCopy(notebook.notices, "The work that was here", copy);
  if (there) await greet(there, run);
}

/**
 * Open a notebook from the student's computer.
 * @param {File} file
 * @param {string} [folder] By default, a worksheet goes where its link will find it.
 */
export async function openFile(file, folder) {
  const content = await file.text().then(JSON.parse).catch(() => undefined);
  const isCell = (/** @type {Lab.Cell | null} */ cell) => cell?.cell_type && cell.source !== undefined;
  if (!(content?.nbformat === 4 && Array.isArray(content.cells) && content.cells.every(isCell))) {
    throw new Error(`“${file.name}” is not a whole notebook. Choose a file that ends in .ipynb, or download it again.`);
  }
  // JupyterLite reads these signs as parts of an address.
  const name = `${file.name.replace(/(\.ipynb)?(\.json|\.txt)?$/i, "").replace(/[%:#?]/g, "_")}.ipynb`;
  folder ??= (await stampOf(`worksheets/${name}`)) ? "worksheets" : "";
  const path = `${folder}/${name}`.replace(/^\/+/, "");
  const use = () =>
    bringIn(path, { metadata: {}, ...content }, false).catch((error) => {
      throw new Error(`“${file.name}” could not be opened. Download your work, and try another browser. (${error})`);
    });
  // A student who comes back to an assignment is likely to open its blank file again.
  const blank = !content.cells.some((/** @type {Lab.Cell} */ cell) => cell.outputs?.length);
  if (!(blank && (await stampOf(path)) && !(await published(path)))) return use();
  const saved = await adopt(await open(path));
  if (!saved || work(saved.panel.context.model.toJSON()) === work(content)) return;
  saved.notices.say("started", "You have already started this notebook, so this is your saved work.", {
    "Carry on"() {},
    "Show the file instead, and keep mine": use,
  });
}
