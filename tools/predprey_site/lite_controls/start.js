// What must come before JupyterLite starts, which waits for this.
// No other module may import it: Safari mishandles a shared module that has a top-level await.

import "./printing.js";

// JupyterLite falls back on memory if there is no IndexedDB, but fails if one refuses to open.
await new Promise((resolve, reject) => {
  const request = indexedDB.open("predprey-trial");
  request.onerror = reject;
  request.onsuccess = () => resolve(request.result.close());
}).catch(() => Object.defineProperty(window, "indexedDB", { value: undefined }));

/** Mend three faults in JupyterLite 0.6's files. @param {Lab.App} app */
function mend({ serviceManager: { contents } }) {
  const [get, checkpoint] = [contents.get.bind(contents), contents.createCheckpoint.bind(contents)];
  // "Save As" does nothing unless a missing file is a 404.
  contents.get = (path, options) =>
    get(path, options).catch((error) => {
      if (error.message?.startsWith("Could not find")) error.response = { status: 404 };
      throw error;
    });
  // A notebook would not open while the storage is full.
  contents.createCheckpoint = (path) => checkpoint(path).catch(() => ({}));
  // "Rename" asks before it replaces a file only if that is a 409.
  const rename = contents.rename.bind(contents);
  contents.rename = async (path, next) => {
    const taken = path !== next && (await get(next, { content: false }).catch(() => undefined));
    if (taken) throw Object.assign(new Error(`“${next}” already exists.`), { response: { status: 409 } });
    return rename(path, next);
  };
}

const timer = setInterval(() => {
  if (!window.jupyterapp) return;
  clearInterval(timer);
  mend(window.jupyterapp);
  import("./main.js");
}, 20);
