// Draws a view. A user's text is only ever set as text; the report's HTML has been escaped by Python.

export const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {FitStart} */
export const setup = JSON.parse(part("setup").textContent ?? "");
export const boxes = /** @type {HTMLInputElement[]} */ ([...part("settings").querySelectorAll("[name]")]);
export const valueOf = (/** @type {HTMLInputElement} */ box) => (box.type === "checkbox" && !box.checked ? "" : box.value);
const isBeingEdited = (/** @type {HTMLInputElement} */ box) => valueOf(box) !== box.dataset.applied;

/** @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {object} properties @param {(Node | string)[]} children */
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Fill a part only if what it shows has changed, so that an open menu stays open. @param {string} id @param {unknown} shown @param {() => Node[]} children */
function fill(id, shown, children) {
  const key = JSON.stringify(shown), focused = document.activeElement?.id;
  if (part(id).dataset.shown === key) return;
  part(id).dataset.shown = key;
  part(id).replaceChildren(...children());
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** @param {string} status @param {boolean | number} work The share done, or whether there is any to do. */
export function say(status, work, problem = "") {
  if (part("status").textContent !== status) part("status").textContent = status;
  part("progress").hidden = work === false;
  if (typeof work === "number") part("progress").setAttribute("value", String(work));
  else part("progress").removeAttribute("value");
  part("problem").hidden = !problem;
  part("problem").textContent = problem;
}

/** Take away what no longer follows from the choices, and for new files the table too. @param {boolean} table */
export function withdraw(table) {
  for (const id of ["result", "reading"]) part(id).classList.add("withdrawn");
  if (table) for (const id of ["table", "asking", "reading", "result"]) part(id).hidden = true;
  // What the user has just changed may not be what Python makes of it.
  for (const id of ["preview", "questions"]) delete part(id).dataset.shown;
}

export function markStale() {
  part("stale").hidden = !part("result").classList.toggle("stale", boxes.some(isBeingEdited));
}

/** @param {FitView} view @param {(event: FitEvent) => void} tell */
export function draw(view, tell) {
  say(view.status || "Ready for your files.", view.share ?? false, view.problem);
  drawSettings(view);
  // A run's first view has no table yet. The old one stays, so that its menus keep the focus.
  if (view.columns.length || view.share === null) drawTable(view, tell);
  part("asking").hidden = !view.questions.length;
  fill("questions", view.questions, () => view.questions.map((question, k) => asking(question, k, tell)));
  if (reveal("reading", view.as_read.length > 0, view)) {
    fill("as-read", view.as_read, () => view.as_read.map((line) => make("li", {}, line)));
  }
  if (reveal("result", Boolean(view.report), view)) {
    part("report").innerHTML = view.report;
    offer("save-report", `${view.stem}-report.html`, view.download, "text/html");
    offer("save-reading", `${view.stem}-reading.json`, view.reading, "application/json");
    part("unsaved").textContent = view.unsaved;
    markStale();
  }
}

/** A withdrawn part keeps its room while Python works, so that the controls stay still. @param {string} id @param {boolean} present @param {FitView} view */
function reveal(id, present, { share }) {
  if (!present && share !== null) return false;
  part(id).hidden = !present;
  part(id).classList.remove("withdrawn");
  return true;
}

/** @param {FitView} view */
function drawSettings({ texts, sheets, problem, report }) {
  for (const box of boxes) {
    const text = texts[box.name];
    if (!isBeingEdited(box) && text !== valueOf(box)) {
      if (box.type === "checkbox") box.checked = Boolean(text);
      else box.value = text;
      box.dataset.applied = valueOf(box);
    }
    // No setting is at work, or is advised, out of sight.
    const label = `“${box.labels?.[0].textContent?.trim()}”`;
    if (text || problem.includes(label) || report.includes(label)) box.closest("details")?.setAttribute("open", "");
  }
  fill("sheets", sheets, () => sheets.map((name) => new Option(name)));
}

/** @param {FitView} view @param {(event: FitEvent) => void} tell */
function drawTable({ columns, rows, caption }, tell) {
  const menus = () => columns.map(({ name, heading, role, menu: choices }, k) => {
    const options = choices.map(([value, words]) => new Option(words, value, false, value === role));
    const menu = make("select", { id: `column-${k}`, onchange: () => tell(["assign", name, menu.value]) }, ...options);
    menu.setAttribute("aria-label", `Column ${heading || name}`);
    menu.dataset.role = role;
    return make("td", {}, menu);
  });
  const headings = () => ["Row", ...columns.map(({ name, heading }) => heading || name)].map((title) => make("th", { scope: "col", title }, title));
  const lines = () => rows.map(([number, cells]) => make("tr", {}, make("th", { scope: "row" }, number), ...cells.map((x) => make("td", {}, x))));
  part("table").hidden = !columns.length;
  part("caption").textContent = caption;
  fill("preview", [columns, rows], () => [
    make("thead", {}, make("tr", {}, make("td"), ...menus()), make("tr", {}, ...headings())),
    make("tbody", {}, ...lines()),
  ]);
}

/** @param {FitView["questions"][0]} question @param {number} number @param {(event: FitEvent) => void} tell */
function asking({ text, answers, chosen }, number, tell) {
  const name = `question-${number}`;
  const buttons = answers.map((words, k) => {
    const onchange = () => tell(["answer", text, k]);
    return make("label", {}, make("input", { type: "radio", name, id: `${name}-${k}`, checked: k === chosen, onchange }), words);
  });
  return make("fieldset", {}, make("legend", {}, text), ...buttons);
}

/** @param {string} id @param {string} download @param {string} content @param {string} type */
function offer(id, download, content, type) {
  const link = /** @type {HTMLAnchorElement} */ (part(id));
  URL.revokeObjectURL(link.href);
  Object.assign(link, { download, href: URL.createObjectURL(new Blob([content], { type })) });
}
