// What every game shares: its clock, its controls, its words and its download.
import { seeded } from "./chance.js";
import { HEIGHT, WIDTH, makePen } from "./pen.js";

/** @import {Chance} from "./chance.js" */
/** @import {Pen} from "./pen.js" */
/**
 * A button, with the key that also presses it, or a slider.
 * @template S
 * @typedef {{label: string, shown?: (state: S) => boolean} & (
 *   {key: string, press: (state: S, chance: Chance) => void, on?: (state: S) => boolean} |
 *   {min: number, max: number, step: number, get: (state: S) => number, set: (state: S, value: number) => void, words: (state: S) => string}
 * )} Control
 */
/**
 * @template S The state, which the functions change in place.
 * @typedef {object} Game
 * @property {string} title
 * @property {string} how The goal and the controls, in two short sentences.
 * @property {(chance: Chance) => S} start
 * @property {(state: S, seconds: number, chance: Chance, byComputer: boolean) => void} step Plays on for at most LONGEST_STEP.
 * @property {(state: S, chance: Chance) => void} computer Makes the player's choices, before each step.
 * @property {Control<S>[]} controls
 * @property {(state: S, x: number, y: number) => void} [point] A press or a drag on the scene.
 * @property {boolean} [drags] A finger on the scene steers, and does not scroll the page.
 * @property {(state: S, right: number, down: number) => void} [steer] The arrow keys that are held, each way -1, 0 or 1, when they change.
 * @property {{alt: string, draw: (pen: Pen, state: S) => void}[]} panels The scene, and the chart.
 * @property {(state: S) => string} status One line, under the scene.
 * @property {(state: S) => string | null} [interval] Words between rounds. The game waits while there are any.
 * @property {(state: S, chance: Chance) => void} [next] Starts the next round.
 * @property {(state: S) => string | null} ending What the result shows, once the game is over.
 * @property {(state: S) => Record<string, string | number>[]} trials The rows to download.
 */

const LONGEST_STEP = 1 / 30;
const SPEEDS = [0.5, 1, 2, 4, 10];
// How long the computer lets a watcher read between rounds.
const READING_SECONDS = 4;
const ARROWS = ["ArrowRight", "ArrowLeft", "ArrowDown", "ArrowUp"];

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, properties?: Partial<HTMLElementTagNameMap[K]>, ...inside: (Node | string)[]) => HTMLElementTagNameMap[K]} */
function make(tag, properties, ...inside) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...inside);
  return element;
}

/** Rewriting the same words would make a screen reader repeat them. @type {(element: Element, words: string) => void} */
function say(element, words) {
  if (element.textContent !== words) element.textContent = words;
}

/** @type {(name: string, rows: Record<string, string | number>[]) => void} */
function download(name, rows) {
  /** @type {(value: string | number) => string} */
  const field = (value) => (typeof value === "number" ? String(+value.toPrecision(6)) : /[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => `${row.map(field).join(",")}\n`);
  make("a", { download: `${name}-game.csv`, href: `data:text/csv;charset=utf-8,${encodeURIComponent(lines.join(""))}` }).click();
}

/**
 * Put a game in place of its still picture. Nothing moves until the reader asks.
 * @template S
 * @param {HTMLElement} root The element marked `data-game`. A `data-seed` on it repeats a game.
 * @param {Game<S>} game
 */
export function mount(root, game) {
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const fresh = () => seeded(Number(root.dataset.seed ?? Math.floor(Math.random() * 2 ** 32)));
  let chance = fresh();
  let state = game.start(chance);
  let [playing, clock, waited, last, request] = [false, 0, 0, 0, 0];
  const held = new Set();

  /** @type {(words: string, onclick: () => void) => HTMLButtonElement} */
  const button = (words, onclick) => make("button", { type: "button", onclick }, words);
  const play = button("Play", () => (game.ending(state) ? (reset(), run(true)) : playing && !between() ? run(false) : goOn()));
  const speed = make("select", {}, ...SPEEDS.map((x) => make("option", { value: String(x), selected: x === 1 }, `${x}×`)));
  const computer = make("input", { type: "checkbox", onchange: () => (computer.checked ? run(true) : show()) });
  const save = button("Download CSV", () => download(String(root.dataset.game), game.trials(state)));
  const status = make("p", { className: "pp-game-status" });
  const message = make("p", { className: "pp-game-message", role: "status" });
  const canvases = game.panels.map(({ alt }) => make("canvas", { role: "img", ariaLabel: alt }));
  const [scene] = canvases;
  const controls = game.controls.map(makeControl);
  const live = make(
    "div",
    { className: "pp-game-live", role: "group", ariaLabel: `Game: ${game.title}` },
    make("p", { className: "pp-game-how" }, make("strong", {}, game.title), ` ${game.how}`),
    scene,
    make("div", { className: "pp-game-moves" }, status, play, ...controls.map(({ element }) => element)),
    message,
    ...canvases.slice(1),
    make("div", { className: "pp-game-bar" }, make("label", {}, computer, " Computer plays"), make("label", {}, "Speed ", speed), button("Reset", reset), save),
  );
  play.className = "pp-game-play";
  scene.tabIndex = 0;
  scene.classList.toggle("pp-game-drags", Boolean(game.drags));
  live.dataset.lmSuppressShortcuts = "true"; // or JupyterLab would take the keys

  /** @param {Control<S>} control */
  function makeControl(control) {
    if ("press" in control) {
      const element = button(control.label, () => act(() => control.press(state, chance)));
      element.append(make("kbd", { ariaHidden: "true" }, control.key.toUpperCase()));
      element.ariaKeyShortcuts = control.key;
      return { control, element, update: () => void (element.ariaPressed = control.on ? String(control.on(state)) : null) };
    }
    const [min, max, step] = [control.min, control.max, control.step].map(String);
    const slider = make("input", { type: "range", min, max, step, ariaLabel: control.label });
    slider.oninput = () => {
      if (!game.ending(state)) computer.checked = false;
      control.set(state, slider.valueAsNumber);
      show();
    };
    const words = make("span");
    const update = () => {
      slider.valueAsNumber = control.get(state);
      say(words, (slider.ariaValueText = control.words(state)));
    };
    return { control, element: make("label", {}, make("span", {}, `${control.label}: `, words), slider), update };
  }

  function between() {
    return game.interval?.(state) ?? null;
  }

  function goOn() {
    if (between()) game.next?.(state, chance);
    run(true);
    // The arrow keys should work at once.
    if (game.steer) scene.focus({ preventScroll: true });
  }

  /** A move takes over from the computer, and starts the clock. @param {() => void} move */
  function act(move) {
    if (between() || game.ending(state)) return;
    computer.checked = false;
    move();
    run(true);
  }

  function reset() {
    state = game.start((chance = fresh()));
    clock = waited = 0;
    run(false);
  }

  /** @param {boolean} on */
  function run(on) {
    if (on && !playing) last = NaN;
    playing = on && !game.ending(state) && (computer.checked || !between());
    cancelAnimationFrame(request);
    if (playing) request = requestAnimationFrame(tick);
    show();
  }

  /** @param {number} now Milliseconds. */
  function tick(now) {
    // After a stall the game runs late, and does not jump.
    let seconds = Math.min((now - last) / 1000 || 0, 0.1) * Number(speed.value);
    last = now;
    waited = between() ? waited + seconds : 0;
    if (waited > READING_SECONDS) game.next?.(state, chance);
    while (seconds > 0 && !between() && !game.ending(state)) {
      const step = Math.min(seconds, LONGEST_STEP);
      if (computer.checked) game.computer(state, chance);
      game.step(state, step, chance, computer.checked);
      [seconds, clock] = [seconds - step, clock + step];
    }
    run(true);
  }

  function show() {
    const [ending, interval] = [game.ending(state), between()];
    root.dataset.state = ending ? "over" : interval ? "between" : playing ? "playing" : clock ? "paused" : "ready";
    say(play, ending ? "Play again" : interval ? "Go on" : playing ? "Pause" : "Play");
    say(status, game.status(state));
    say(message, ending ?? interval ?? "");
    save.disabled = !game.trials(state).length;
    for (const { control, element, update } of controls) {
      const hidden = !(control.shown?.(state) ?? true) || Boolean(ending && "press" in control);
      if (hidden && element.contains(document.activeElement)) play.focus({ preventScroll: true });
      element.hidden = hidden;
      if ("press" in control) element.ariaDisabled = String(Boolean(interval));
      update();
    }
    // Light words mean a dark page, in the book and in JupyterLab alike.
    const dark = Number(getComputedStyle(live).color.match(/\d+/)?.[0]) > 128;
    live.style.colorScheme = dark ? "dark" : "light";
    const width = Math.round(scene.clientWidth * devicePixelRatio) || WIDTH;
    canvases.forEach((canvas, i) => {
      if (canvas.width !== width) Object.assign(canvas, { width, height: Math.round((width * HEIGHT) / WIDTH) });
      const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
      context.setTransform(width / WIDTH, 0, 0, width / WIDTH, 0, 0);
      context.clearRect(0, 0, WIDTH, HEIGHT + 1);
      game.panels[i].draw(makePen(context, dark, calm.matches ? 0 : clock), state);
    });
  }

  /** @param {PointerEvent} event */
  function point(event) {
    if (event.type === "pointermove" && !scene.hasPointerCapture(event.pointerId)) return;
    if (event.type === "pointerdown") scene.setPointerCapture(event.pointerId);
    const { left, top, width } = scene.getBoundingClientRect();
    act(() => game.point?.(state, ((event.clientX - left) * WIDTH) / width, ((event.clientY - top) * WIDTH) / width));
  }
  // A click, unlike a touch, cannot be the start of a scroll.
  for (const kind of game.drags ? ["pointerdown", "pointermove"] : game.point ? ["click"] : []) {
    scene.addEventListener(kind, (event) => point(/** @type {PointerEvent} */ (event)));
  }

  const steer = () => game.steer?.(state, +held.has(ARROWS[0]) - +held.has(ARROWS[1]), +held.has(ARROWS[2]) - +held.has(ARROWS[3]));
  live.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target === speed) return;
    const arrow = ARROWS.includes(event.key);
    const usable = controls.filter(({ element }) => !element.hidden);
    const pressed = usable.find(({ control }) => "key" in control && control.key === event.key.toLowerCase())?.element;
    const slider = usable.map(({ element }) => element.querySelector("input")).find(Boolean);
    // The theme would turn the page at an arrow key.
    if (arrow) event.stopPropagation();
    if (arrow && event.target instanceof HTMLInputElement && event.target.type === "range") return;
    if (arrow && slider) {
      slider.focus({ preventScroll: true });
      slider.stepUp(/Right|Up/.test(event.key) ? 1 : -1);
      slider.dispatchEvent(new Event("input"));
    } else if (arrow && game.steer) act(() => (held.add(event.key), steer()));
    else if (pressed) void (event.repeat || pressed.click());
    else if (event.key === " " && event.target === scene) play.click();
    else return;
    event.preventDefault();
  };
  live.onkeyup = (event) => void (held.delete(event.key) && steer());
  live.addEventListener("focusout", () => held.size && (held.clear(), steer()));

  root.append(live);
  show();
  // It stays paused on its return, so that no one loses a round while scrolling.
  const inSight = new Set();
  const sight = new IntersectionObserver((changes) => {
    for (const { target, isIntersecting } of changes) inSight[isIntersecting ? "add" : "delete"](target);
    if (!inSight.size) run(false);
  });
  for (const part of [...canvases, computer]) sight.observe(part);
  document.addEventListener("visibilitychange", () => run(false));
  new ResizeObserver(show).observe(scene);
  const theme = new MutationObserver(show);
  for (const element of [document.documentElement, document.body]) theme.observe(element, { attributes: true });
}
