// The owls' game: a wood and a meadow, and a field worker's counts of the mice in the wood.
import * as rules from "./rules.js";

/** @import {Game} from "../../book/game/frame.js" */
/** @import {Colour, Pen, Point} from "../../book/game/pen.js" */
/**
 * `drawn` has each drawn animal's way from the wood (0) to the meadow (1): orange mice, grey mice and owls.
 * @typedef {rules.State & {drawn: number[][]}} State
 */

const MICE_PER_DRAWING = 10;
const CROSSING_SECONDS = 0.5;
const [HALF, LEFTS] = [167, [0, 173]];
const MICE_LEFTS = [0, 208]; // clear of the bars
const CLEAR_PULL = 0.06; // a gain in log growth that sets the bars well apart
/** @type {{name: string, coat: Colour, top: number}[]} */
const KINDS = [{ name: "orange", coat: "orange", top: 92 }, { name: "grey", coat: "muted", top: 148 }];

/** Where each drawn animal belongs. @type {(state: rules.State) => number[][]} */
function places({ mice, owls }) {
  /** @type {(total: number, inWood: number) => number[]} */
  const split = (total, inWood) => Array.from({ length: Math.round(total) }, (_, index) => Number(index >= Math.round(inWood)));
  return [...rules.MICE.map((total, kind) => split(total / MICE_PER_DRAWING, mice[0][kind] / MICE_PER_DRAWING)), split(rules.OWLS, owls)];
}

/** @type {(pen: Pen, coat: Colour) => void} */
function mouse(pen, coat) {
  pen.path("M-6 3q-5 1-4-5", { stroke: coat, width: 1 });
  pen.path("M-7 4q-1-8 6-8q6 0 11 7q-1 1-4 1z", { fill: coat });
  pen.circle(3, -4, 2.6, { fill: coat, stroke: "paper", width: 0.6 });
  pen.circle(6, 0.8, 0.9, { fill: "paper" });
}

/** @type {(pen: Pen, flying: boolean) => void} */
function owl(pen, flying) {
  if (flying) pen.path("M-14-4q7-2 14 3q7-5 14-3q-5 9-14 9q-9 0-14-9z", { fill: "red" });
  pen.path("M-6-8l3 1.5h6l3-1.5q1 5 1 9q0 6-7 6t-7-6q0-4 1-9z", { fill: "red" });
  pen.path("M-2.5 7v1.5M2.5 7v1.5", { stroke: "orange" });
  for (const x of [-2.7, 2.7]) {
    pen.circle(x, -2, 2.7, { fill: "paper", stroke: "ink", width: 0.5 });
    pen.circle(x, -2, 1.1, { fill: "ink" });
  }
  pen.path("M-1.3 1h2.6l-1.3 3z", { fill: "orange" });
}

/**
 * Draw a kind of animal, each between its seat in the wood and its seat in the meadow.
 * @type {(pen: Pen, ways: number[], seat: (index: number, place: number) => Point, draw: (crossing: boolean) => void) => void}
 */
function crowd(pen, ways, seat, draw) {
  ways.forEach((way, index) => {
    const [from, to] = [seat(index, 0), seat(ways.length - 1 - index, 1)];
    const hop = 4 * Math.sin(Math.PI * way);
    const [x, y] = [from[0] + way * (to[0] - from[0]), from[1] + way * (to[1] - from[1]) - hop];
    pen.at({ x, y }, () => draw(way > 0 && way < 1));
  });
}

/** Each kind's two bars show only which place is better, and are level when no mouse gains by moving. @type {(pen: Pen, state: State) => void} */
function bars(pen, { mice, owls }) {
  pen.box(131, 82, 78, 116, { fill: "paper", stroke: "faint", width: 1 }, 6);
  ["How well a", "mouse does"].forEach((line, row) => pen.text(line, 170, 92 + 13 * row, { size: 12, align: "center" }));
  KINDS.forEach(({ coat }, kind) => {
    const [pull, floor] = [rules.pull(mice, kind, owls), 151 + 42 * kind];
    for (const side of [-1, 1]) {
      const height = 20 + 17 * side * Math.tanh(pull / CLEAR_PULL);
      pen.box(160 + 22 * side, floor - height, 20, height, { fill: coat }, 2);
    }
    pen.text(["←", "=", "→"][1 + Math.sign(pull)], 170, floor - 10, { size: 18, bold: true, align: "center", colour: pull ? "red" : "ink" });
  });
}

/** @type {(pen: Pen, state: State) => void} */
function scene(pen, state) {
  const { owls, mice, hunts, ticks, drawn } = state;
  LEFTS.forEach((left, place) => {
    pen.box(left, 0, HALF, 198, { fill: place ? "sand" : "grass" }, 6);
    const plant = place ? "M0 8l-4-11M2 8v-15M4 8l5-12" : "M2 9v-5m-7 0l7-13l7 13z";
    pen.at({ x: left + 12, y: 13 }, () => pen.path(plant, { stroke: "green", fill: place ? undefined : "green" }));
    pen.text(place ? "Meadow" : "Wood", left + 27, 14, { bold: true, size: 14 });
    pen.text(`${place ? rules.OWLS - owls : owls} owls`, left + HALF - 7, 14, { align: "right", colour: "red", bold: true });
    KINDS.forEach(({ name, top }, kind) => pen.text(`${mice[place][kind]} ${name} mice`, MICE_LEFTS[place] + 7, top - 2, { size: 12 }));
  });
  bars(pen, state);
  const wanted = places(state);
  KINDS.forEach(({ coat, top }, kind) => {
    const flip = drawn[kind].some((way, index) => way > wanted[kind][index]);
    /** @type {(index: number, place: number) => Point} */
    const seat = (index, place) => [MICE_LEFTS[place] + 14 + 17.5 * Math.floor(index / 3), top + 14 + 13 * (index % 3)];
    crowd(pen, drawn[kind], seat, (crossing) => pen.at({ x: 0, y: 0, scale: 0.82, flip: crossing && flip }, () => mouse(pen, coat)));
  });
  /** An owl keeps to its row, so that a flock's paths do not cross. @type {(index: number, place: number) => Point} */
  const perch = (index, place) => [LEFTS[place] + 15 + 17 * Math.floor(index / 3), 35 + 18 * (place ? 2 - (index % 3) : index % 3)];
  crowd(pen, drawn[2], perch, (flying) => pen.at({ x: 0, y: 0, scale: 0.92 }, () => owl(pen, flying)));

  pen.text("Each hunt’s catch, and its split of owls", 170, 209, { size: 12, align: "center", colour: "muted" });
  const best = hunts.length ? rules.bestOf(hunts) : null;
  for (let index = 0; index < rules.HUNTS; index++) {
    const [x, hunt] = [23 + 42 * index, hunts[index]];
    pen.box(x - 20, 217, 40, 32, { stroke: hunt && hunt === best ? "blue" : "faint", fill: hunt && "water", width: 2 }, 5);
    if (hunt) pen.text(hunt.caught.toFixed(0), x, 227, { align: "center", bold: true, size: 14 });
    if (hunt) pen.text(`${hunt.owls}:${rules.OWLS - hunt.owls}`, x, 241, { align: "center", size: 12 });
    if (index !== hunts.length) continue;
    pen.arc(x, 233, 11, Math.min(ticks / rules.TICKS_PER_HUNT, 1), { stroke: "red", width: 3 });
    pen.text("?", x, 234, { align: "center", colour: "muted", size: 14 });
  }
}

/** The counts with the most owls in the wood, and with none. @type {(state: State) => rules.Count[]} */
const extremes = ({ first, hunts }) => [hunts.reduce((most, hunt) => (hunt.owls > most.owls ? hunt : most), first), first];

/** @type {(pen: Pen, state: State) => void} */
function chart(pen, state) {
  const { x, y, curve } = pen.axes(
    { from: 0, to: 100, ticks: [0, 25, 50, 75, 100], label: "Grey mice in the wood" },
    { from: 140, to: 230, ticks: [140, 170, 200, 230], label: "Orange mice in the wood" },
  );
  pen.text("A field worker counts the rival mice", 187, 12, { align: "center", bold: true });
  const [low, high] = extremes(state);
  if (low !== high) curve([[low.grey, low.orange], [high.grey, high.orange]], { stroke: "blue", width: 2, alpha: 0.6 });
  if (rules.over(state)) {
    curve([0, 100].map((grey) => [grey, high.orange + rules.rivalry() * (grey - high.grey)]), { stroke: "ink", dash: [5, 4] });
    pen.text("Rivalry alone: more grey, fewer orange", x(100), y(219), { size: 12, align: "right" });
    const words = low === high ? [] : ["As the owls moved:", "more grey, more orange"];
    words.forEach((line, row) => pen.text(line, x(100), y(163) + 16 * row, { align: "right", colour: "blue", bold: true }));
  } else {
    const [orange, grey] = state.mice[0];
    pen.circle(x(grey), y(orange), 8, { stroke: "red", width: 2 });
    pen.text("now", x(grey) + 10, y(orange) + 13, { colour: "red", size: 12, halo: true });
  }
  for (const { grey, orange } of [state.first, ...state.hunts]) pen.circle(x(grey), y(orange), 4.5, { fill: "blue", stroke: "paper", width: 1 });
}

/** @type {(state: State) => string | null} */
function ending(state) {
  if (!rules.over(state)) return null;
  const [best, ideal, [low, high]] = [rules.bestOf(state.hunts), rules.optimum(), extremes(state)];
  const whose = best.byComputer ? "The computer's" : "Your";
  const [got, most] = [best, ideal].map(({ caught }) => Math.round(caught));
  const verdict = got >= most ? "as many as any split can" : `but ${ideal.owls} owls in the wood would catch ${most}`;
  const score = `${whose} best hunt caught ${got} mice, ${verdict}.`;
  if (low === high) return `${score} No owl hunted in the wood, so the counts show nothing yet.`;
  return `${score} Each kind of mouse fled the owls until it did equally well in both places, so these rivals moved together and look like friends.`;
}

/** @type {(state: State) => string} */
function status(state) {
  if (rules.over(state)) return "The hunts are over.";
  const level = KINDS.every((_, kind) => !rules.pull(state.mice, kind, state.owls));
  return level ? "Mice do equally well in both places." : "Mice are moving to do better…";
}

/** @type {Game<State>} */
export default {
  title: "Lead the owls.",
  how: "Tap the wood or the meadow to send three owls there. They hunt every few seconds: find the split that catches most, but the mice move too.",
  start() {
    const state = rules.start();
    return { ...state, drawn: places(state) };
  },
  step(state, seconds, chance, byComputer) {
    rules.step(state, seconds, chance, byComputer);
    const stride = rules.over(state) ? 1 : seconds / CROSSING_SECONDS;
    const wanted = places(state);
    state.drawn = state.drawn.map((ways, kind) => ways.map((way, i) => way + Math.max(-stride, Math.min(stride, wanted[kind][i] - way))));
  },
  computer: rules.computer,
  controls: [
    { label: "Wood", key: "w", press: (state) => rules.send(state, 0) },
    { label: "Meadow", key: "m", press: (state) => rules.send(state, 1) },
  ],
  point: (state, x) => rules.send(state, Number(x > 170)),
  panels: [
    { alt: "A wood and a meadow, each with its owls, orange mice and grey mice. Bars compare how well a mouse does in each. Below is the catch of each hunt.", draw: scene },
    { alt: "A chart of orange mice in the wood against grey mice in the wood, with a dot for each hunt.", draw: chart },
  ],
  status,
  ending,
  trials: rules.trials,
};
