// Notebooks in the browser's storage, and the site's own, which they hide.

import { app } from "./lab.js";

const { contents } = app.serviceManager;

/** @param {string} path */
export const nameOf = (path) => path.slice(path.lastIndexOf("/") + 1);

/** @param {Lab.Cell} cell */
export const sourceOf = (cell) => [cell.source].flat().join("");

/** What was typed, to compare. @param {Lab.Notebook} notebook */
export const typed = ({ cells }) => JSON.stringify(cells.map((cell) => [cell.cell_type, sourceOf(cell)]));

/** The same with its results, but not the metadata, which merely opening it changes. @param {Lab.Notebook} notebook */
export const work = (notebook) => typed(notebook) + JSON.stringify(notebook.cells.map((cell) => cell.outputs ?? []));

/** When a file was last written, if there is one. @param {string} path */
export const stampOf = (path) =>
  contents.get(path, { content: false }).then(
    (entry) => entry.last_modified,
    () => undefined,
  );

/**
 * @param {string} path
 * @param {Lab.Notebook} content
 */
export const store = (path, content) =>
  contents.save(path, { name: nameOf(path), type: "notebook", format: "json", content });

/**
 * The site's notebook at a path, if it has one and can be reached.
 * @param {string} path
 * @returns {Promise<Lab.Notebook | undefined>}
 */
export const published = (path) =>
  fetch(`../files/${path.split("/").map(encodeURIComponent).join("/")}`, { cache: "no-cache" })
    .then((reply) => reply.json())
    .then((notebook) => (notebook.cells ? notebook : undefined))
    .catch(() => undefined);

/**
 * Before `next` takes a notebook's place, copy any work that would be lost. Return the copy's path.
 * @param {string} path
 * @param {Lab.Notebook} next
 */
export async function putAside(path, next) {
  if (!(await stampOf(path))) return undefined;
  const { content } = await contents.get(path, { content: true });
  if ([next, await published(path)].some((other) => other && work(other) === work(content))) return undefined;
  for (let number = 1; ; number++) {
    const copy = path.replace(/(\.ipynb)?$/, ` (earlier ${number}).ipynb`);
    if (await stampOf(copy)) continue;
    await store(copy, content);
    return copy;
  }
}

/** Whether the browser lets us store anything. If not, JupyterLite keeps files in memory. */
export const stores = Boolean(window.indexedDB);
