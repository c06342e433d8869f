// Join the bar, and JupyterLab's own controls, to the open notebooks.

import { linked, remember, remembered } from "./address.js";
import { attempt, general, part, write } from "./bar.js";
import { app, intercept, open } from "./lab.js";
import { adopt, inFront, notebooks, openFile } from "./notebooks.js";
import "./phone.js";
import { stampOf, stores } from "./store.js";

const saveAll = () => notebooks.forEach(({ saving }) => saving.save());

function draw() {
  const front = inFront();
  for (const notebook of notebooks.values()) notebook.notices.show(notebook === front);
  const { words, seconds } = front?.python.progress ?? { words: "No notebook is in front. Open a file, or choose one from the list." };
  write("python", words);
  write("clock", seconds ? `${seconds} s` : "");
  write("saved", front?.saving.words ?? "");
  part("progress").hidden = seconds === undefined;
  part("stop").hidden = !front?.python.busy;
  part("download").toggleAttribute("disabled", !front);
  const path = app.shell.currentWidget?.context?.path;
  if (path || !notebooks.size) remember(path);
}

/** Download, and point out a result that would be marked in place of the student's correction. */
function download() {
  const front = inFront();
  if (!front) return;
  const { saving, notices, panel } = front;
  saving.download();
  const stale = panel.content.widgets.findIndex(({ model }) => model.isDirty && model.executionCount);
  if (stale < 0) return notices.drop("stale");
  notices.say("stale", "A cell has changed since it ran, so your file has its old result. Run it, and download again.", {
    "Show me": () => panel.content.scrollToItem((panel.content.activeCellIndex = stale)),
    OK() {},
  });
}

part("download").onclick = () => attempt(download);
intercept(/^docmanager:download$/, (usual) => (inFront() ? part("download").click() : usual()));
// These read the stored copy.
intercept(/^(filebrowser:(download|duplicate|open-browser-tab|copy-download-link)|docmanager:duplicate)$/, async (usual) => {
  const matched = await Promise.all([...notebooks.values()].map(({ saving }) => saving.match()));
  if (matched.every(Boolean)) return usual();
  general.say("failure", "The stored copy lacks your latest work. Press “Save and download” instead.");
});
addEventListener("focus", () => notebooks.forEach(({ saving }) => saving.catchUp()));
document.addEventListener("visibilitychange", saveAll);
addEventListener("beforeunload", (event) => {
  saveAll();
  if ([...notebooks.values()].some(({ saving }) => saving.atRisk)) event.preventDefault();
});

part("stop").onclick = () => inFront()?.python.offerRestart();
intercept(/^(notebook:interrupt-kernel|kernelmenu:interrupt)$/, () => part("stop").click());
// Without its set-up, the cell's saved result would give way to a NameError.
intercept(/^notebook:run-(cell|all-below)/, async (usual) => {
  const python = inFront()?.python;
  if (python?.unused) await python.loadSetUp();
  return usual();
});

intercept(/^rendermime:handle-local-link$/, async (usual, { path = "", id = "" }) => {
  // The book's page has the figures, which a notebook lacks until it has run.
  const name = path.replace(/^(\.*\/)+|\.ipynb$/g, "");
  const isPage = part("bar").dataset.pages?.split(" ").includes(name);
  if (isPage && window.open(`../../chapters/${name}.html${id.toLowerCase()}`)) return;
  await usual();
  if (!id) return;
  // JupyterLab looks for the entry before the notebook has loaded.
  const panel = await open(path);
  await panel.revealed;
  panel.setFragment(id);
});

const adoptAll = () => [...app.shell.widgets("main")].forEach(adopt);
app.shell.currentChanged.connect(adoptAll);
app.shell.layoutModified.connect(adoptAll);
adoptAll();
await app.restored;

const { model: list } = /** @type {Lab.FileList} */ ([...app.shell.widgets("left")].find(({ id }) => id === "filebrowser"));
const upload = list.upload.bind(list);
list.upload = (/** @type {File} */ file, /** @type {string | undefined} */ folder) =>
  file.name.endsWith(".ipynb") ? attempt(() => openFile(file, folder ?? list.path)) : upload(file, folder);
const chooser = /** @type {HTMLInputElement} */ (part("file"));
chooser.onchange = async () => {
  const [file] = chooser.files ?? [];
  if (file) await attempt(() => openFile(file));
  chooser.value = ""; // so that the same file can be chosen again
};
part("open").onclick = () => chooser.click();
part("open").removeAttribute("disabled");

const advice = "Press “Save and download” before you leave.";
if (!stores) general.say("storage", `This browser is not letting the page keep your work. ${advice}`);
else if (top !== self) general.say("storage", `Inside another site's page, a browser may soon forget your work. ${advice}`);

const last = !linked.path && remembered();
if (last && (await stampOf(last))) await open(last);
setInterval(draw, 200);
