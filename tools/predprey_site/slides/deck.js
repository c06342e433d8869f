// Turn a deck's slides, and show the speaker's notes in a window of their own.
const slides = [...document.querySelectorAll("section")];
const CLICKER = new Map([["PageDown", 1], ["PageUp", -1]]);
const KEYS = new Map([...CLICKER, ["ArrowRight", 1], ["ArrowDown", 1], [" ", 1], ["ArrowLeft", -1], ["ArrowUp", -1]]);
const SMALLEST = 0.5;
const NOTES_STYLE = `
  body { margin: 0 1.5rem 70vh; font: 20px/1.4 system-ui, sans-serif; }
  article { padding: 0.1rem 1rem; border-left: 6px solid transparent; color: #666; break-inside: avoid; }
  article.now { border-color: #0072b2; color: black; }
  h2 { font-size: 1.1em; } h2 small { font-weight: normal; } li small { display: block; } output { color: #a34700; white-space: nowrap; }
  .pp-verdict { margin-right: 0.5em; font-weight: bold; } mjx-assistive-mml { display: none; }
  @media print { body { margin: 0; font-size: 11pt; } article { color: black; } }`;

let now = 0;
/** @type {Window | null} */
let notes = null;

/** @param {number} number */
function show(number) {
  now = Math.max(0, Math.min(number, slides.length - 1));
  slides.forEach((slide, i) => slide.classList.toggle("now", i === now));
  // Or a game that has gone would keep the keys.
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  history.replaceState(null, "", `#${now + 1}`);
  markNotes();
}

function markNotes() {
  if (!notes || notes.closed) return;
  const [pauses, past] = [".pause", ".pause.past"].map((kind) => slides[now].querySelectorAll(kind).length);
  notes.document.querySelectorAll("article").forEach((note, i) => {
    const steps = note.querySelector("output");
    if (steps) steps.textContent = i === now && pauses ? `step ${past + 1} of ${pauses + 1}` : "";
    if (note.classList.toggle("now", i === now)) note.scrollIntoView();
  });
}

/** Go past a pause, or to the next slide if there is none. @param {number} way 1 or -1. */
function step(way) {
  const pauses = [...slides[now].querySelectorAll(way > 0 ? ".pause:not(.past)" : ".pause.past")];
  const pause = pauses.at(way > 0 ? 0 : -1);
  if (!pause) return show(now + way);
  pause.classList.toggle("past");
  markNotes();
}

function openNotes() {
  notes = open("", "", "popup,width=720,height=640");
  if (!notes) return alert("Allow this page to open a window, for the notes.");
  let minute = 0;
  const articles = slides.map((slide, i) => {
    const [heading, , aside] = slide.children;
    const times = `minutes ${minute} to ${(minute = +(minute + Number(slide.dataset.minutes)).toFixed(2))}`;
    return `<article><h2>${i + 1}. ${heading.innerHTML} <small>(${times})</small> <output></output></h2>${aside.innerHTML}</article>`;
  });
  notes.document.title = `Notes: ${document.title}`;
  notes.document.body.innerHTML = `<style>${NOTES_STYLE}</style>${articles.join("")}`;
  notes.addEventListener("keydown", press);
  show(now);
}

/** @param {KeyboardEvent} event */
function press(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { key, target } = event;
  // A game that has been clicked has every key but the clicker's and Escape.
  const inGame = target instanceof Element && target.closest(".pp-game");
  if (key === " " && target instanceof HTMLButtonElement) return;
  const way = (inGame ? CLICKER : KEYS).get(key);
  if (way) step(way);
  else if (inGame && key === "Escape") show(now);
  else if (inGame) return;
  else if (key === "Home" || key === "End") show(key === "Home" ? 0 : slides.length);
  else if (key.toLowerCase() === "n" && (!notes || notes.closed)) openNotes();
  else return;
  event.preventDefault();
}

/** Make the type smaller on any slide that has too much on it. */
function fit() {
  for (const body of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".body"))) {
    body.style.removeProperty("--shrink");
    const spills = () => body.scrollHeight > body.clientHeight + 1 || body.scrollWidth > body.clientWidth + 1;
    for (let size = 0.95; size > SMALLEST && spills(); size -= 0.05) body.style.setProperty("--shrink", size.toFixed(2));
  }
}

const follow = () => show((parseInt(location.hash.slice(1)) || 1) - 1);
const buttons = {
  notes: () => (notes && !notes.closed ? notes.focus() : openNotes()),
  full: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()),
  back: () => step(-1),
  on: () => step(1),
};
for (const [id, action] of Object.entries(buttons)) {
  const button = document.getElementById(id);
  button?.addEventListener("click", (event) => (event.detail && button.blur(), action()));
}
addEventListener("keydown", press, { capture: true });
addEventListener("hashchange", follow);
addEventListener("resize", fit);
addEventListener("pagehide", () => notes?.close());
addEventListener("load", async () => {
  await MathJax?.startup?.promise;
  fit();
  document.body.classList.add("fitted");
});
document.body.classList.add("running");
follow();
