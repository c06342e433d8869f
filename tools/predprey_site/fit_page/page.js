// Passes what the user does to Python, which may still be loading, or busy with what they did before.

import { boxes, draw, markStale, part, say, setup, valueOf, withdraw } from "./view.js";

const MOST_BYTES = 100e6; // Python has lower limits, and explains them, but must first hold the files

/** What Python has not yet been told. While there is any, its views are out of date. @type {FitEvent[]} */
let waiting = [];
/** @type {"loading" | "idle" | "busy" | "broken"} */
let python = "loading";
let token = "", pause = 0;
/** @type {Worker} */
let worker;

/** @param {FitEvent} event */
function tell(event) {
  if (python === "broken") return;
  // Arrow keys pass through a menu's other roles, which must not be taken from other columns.
  waiting = [...waiting.filter(([method, column]) => !(method === "assign" && event[0] === method && event[1] === column)), event];
  URL.revokeObjectURL(token);
  withdraw(event[0] === "take");
  if (python !== "loading") say("Working…", true);
  else if (event[0] === "take") say("Your files will be read as soon as Python has loaded…", true);
  clearTimeout(pause);
  pause = setTimeout(() => ((pause = 0), send()), event[0] === "assign" ? 400 : 0);
}

function send() {
  if (python !== "idle" || pause || !waiting.length) return;
  python = "busy";
  token = URL.createObjectURL(new Blob(["wanted"]));
  worker.postMessage({ events: waiting, token });
  waiting = [];
}

/** @param {string} reason */
function fail(reason) {
  if (python === "loading" || python === "broken") {
    python = "broken";
    say("Python could not load.", false, `Nothing can be fitted. Check your connection and reload the page, or try a newer browser.\n(${reason})`);
  } else {
    say("The fit failed.", false, `Try again. If it fails again, reload the page.\n(${reason})`);
    rest();
  }
}

function rest() {
  python = "idle";
  send();
}

/** @param {MessageEvent<FitReply>} _ */
function receive({ data }) {
  if ("failed" in data) fail(data.failed);
  else if ("view" in data) {
    if (!waiting.length) draw(data.view, tell);
  } else {
    if (python === "loading" && !waiting.length) say("Ready for your files.", false);
    rest();
  }
}

/** @param {FileList | null | undefined} list */
async function take(list) {
  const files = [...(list ?? [])];
  /** @type {(file: File) => Promise<[string, Uint8Array]>} */
  const read = async (file) => [file.name, new Uint8Array(await file.arrayBuffer())];
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
    tell(["refuse", `Those files hold over ${MOST_BYTES / 1e6} MB. Choose only the tables of trials.`]);
  } else if (files.length) {
    await Promise.all(files.map(read)).then(
      (uploads) => tell(["take", uploads]),
      () => tell(["refuse", "One of those could not be opened. If it is a folder, choose the files in it."]),
    );
  }
}

say("Loading Python. You can choose your files now.", true);
try {
  worker = new Worker("worker.js");
  worker.onmessage = receive;
  worker.onerror = (error) => fail(error.message ?? "worker.js did not start");
  worker.postMessage({ runtime: new URL(setup.runtime, location.href).href, options: setup.options });
} catch (error) {
  fail(String(error));
}

const chooser = /** @type {HTMLInputElement} */ (part("files"));
const takeChosen = () => {
  take(chooser.files);
  chooser.value = ""; // or the same file, corrected, could not be chosen again
};
chooser.onchange = takeChosen;
takeChosen(); // for files that were chosen before this script came
for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  addEventListener(kind, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    if (kind === "drop") take(event.dataTransfer.files);
  });
}

for (const box of boxes) {
  const apply = () => {
    if (valueOf(box) === box.dataset.applied) return;
    box.dataset.applied = valueOf(box);
    tell(["type_in", box.name, valueOf(box)]);
  };
  box.dataset.applied = "";
  box.oninput = markStale;
  box.onchange = apply;
  box.onkeydown = ({ key }) => void (key === "Enter" && apply());
  apply(); // a browser may have put back what it held before a reload
}
part("reset").onclick = () => tell(["reset"]);
