// The shoal in its lake, and a chart of each shoal's life.
import * as rules from "./rules.js";

/** @import {Game} from "../../book/game/frame.js" */
/** @import {Colour, Pen, Point} from "../../book/game/pen.js" */
/** @import {Mark, Place, Shoal, State} from "./rules.js" */

/** @type {Record<Place, {name: string, key: string, left: number, colour: Colour}>} */
const LOOKS = {
  weeds: { name: "Weeds", key: "w", left: 0, colour: "green" },
  open: { name: "Open water", key: "o", left: 114, colour: "blue" },
  nest: { name: "Nest", key: "n", left: 228, colour: "red" },
};
const PLACES = /** @type {Place[]} */ (Object.keys(LOOKS));
const [WIDE, BED] = [112, 178];
const [SWIM_SECONDS, FADE_SECONDS] = [0.35, 0.6];

/** An even scatter over the unit square. @type {(i: number) => Point} */
const scatter = (i) => [(0.5 + i * 0.7548777) % 1, (0.5 + i * 0.5698403) % 1];
/** @type {(value: number) => string} */
const short = (value) => value.toFixed(value < 9.95 ? 1 : 0);

/** A fish 20 units long, facing right. @type {(pen: Pen) => void} */
function drawFish(pen) {
  pen.path("M-6 0l-5-4q1.5 4 0 8zM-3-3l2-4l5 3z", { fill: "red" });
  pen.path("M-7 0q4-5 10-4.5q5 .5 7 4.5q-2 4-7 4.5q-6 .5-10-4.5z", { fill: "orange", stroke: "red", width: 0.6 });
  pen.circle(6, -1, 0.9, { fill: "paper" });
}

/** @type {(pen: Pen, x: number, y: number, scale: number, phase: number) => void} */
function drawPredator(pen, x, y, scale, phase) {
  const swing = pen.clock * 0.9 + phase;
  pen.at({ x: x + 20 * Math.sin(swing), y, scale, flip: Math.cos(swing) < 0 }, () => {
    pen.path("M-20 0l-12-9q3 9 0 18zM-5-7l-8-7l-3 11zM-6 7l-7 6l-2-9zM30-3q-13-8-30-6q-14 2-23 9q9 7 23 9q16 1 29-4l-12-4z", { fill: "muted" });
    pen.path("M28-2.5l-1.5 3l-2-2l-1.5 3l-2-2M27 4.5l-1-2.5l-2 1.5", { stroke: "muted", width: 1 });
    pen.circle(18, -4, 1.5, { fill: "paper" });
  });
}

/** A place, with what a month there would now bring. @type {(pen: Pen, place: Place, shoal: Shoal) => void} */
function drawPlace(pen, place, shoal) {
  const { name, left, colour } = LOOKS[place];
  const [middle, { g, b, mu }] = [left + WIDE / 2, rules.rates(place, shoal.size)];
  pen.box(left, 0, WIDE, BED + 10, { fill: place === "weeds" ? "grass" : "water" }, 6);
  pen.box(left, BED, WIDE, 52, { fill: "sand" }, 6);
  if (place === shoal.place) pen.box(left + 1, 1, WIDE - 2, BED + 50, { stroke: colour, width: 2 }, 6);
  pen.text(name, middle, 14, { align: "center", bold: true, colour, size: 14 });
  drawPredator(pen, middle, 42, 0.8 * Math.sqrt(mu), left);
  const gain = place === "nest" ? `${(b / 12).toFixed(b < 1.2 ? 2 : 1)} young` : `grow ${(g / 12).toFixed(g < 12 ? 2 : 1)} g`;
  pen.text(gain, middle, BED + 17, { align: "center", bold: true });
  pen.text(`${short(100 * (1 - Math.exp(-mu / 12)))}% die`, middle, BED + 36, { align: "center", bold: true });
}

/** @type {(pen: Pen, state: State) => void} */
function drawLake(pen, state) {
  const shoal = rules.current(state);
  for (const place of PLACES) drawPlace(pen, place, shoal);
  pen.text("What a month in each place brings to each fish", 170, 242, { align: "center", size: 12, colour: "muted" });
  for (let i = 0; i < 8; i++) {
    const [sway, tall] = [3 * Math.sin(pen.clock * 1.3 + i), 42 + 16 * scatter(i)[0]];
    pen.path(`M${10 + 13 * i} ${BED}q${i % 2 ? 7 : -7} ${-tall / 2} 0 ${-tall}t${sway} ${-tall}`, { stroke: "green", width: 3, alpha: 0.45 });
  }
  pen.path(`M248 ${BED}q5-14 15-10q21 9 42 0q10-4 15 10z`, { fill: "muted", alpha: 0.6 });
  for (let i = 0; i < shoal.young; i++) pen.circle(236 + 96 * scatter(i)[0], 164 - scatter(i)[1] * Math.min(100, 8 + i / 3), 1.4, { fill: "red" });

  const swum = shoal.alive ? Math.min(1, (shoal.seconds - shoal.movedAt) / SWIM_SECONDS) : 1;
  const [from, to] = [LOOKS[shoal.from].left, LOOKS[shoal.place].left];
  const scale = Math.min(0.42 * shoal.size ** 0.27, 1.7);
  const margin = 7 + 9 * scale;
  shoal.fish.forEach(({ diedAt }, i) => {
    const [across, down] = scatter(i);
    const [x, y] = [from + (to - from) * swum + margin + across * (WIDE - 2 * margin), 72 + down * 88];
    const gone = (shoal.seconds - diedAt) / FADE_SECONDS;
    if (gone < 0) pen.at({ x: x + 2 * Math.sin(2 * pen.clock + i), y: y + Math.cos(3 * pen.clock + i), scale, flip: to < from }, () => drawFish(pen));
    else if (gone < 1 && shoal.alive) pen.path(`M${x - 4} ${y - 4}l8 8m0-8l-8 8`, { stroke: "ink", width: 2, alpha: 1 - gone });
  });
  if (!shoal.alive) pen.text(`${shoal.young} young`, 284, 76, { align: "center", size: 16, bold: true, halo: true });
}

const [TOP, ROW, TALL, LARGEST, MOST_YOUNG] = [21, 48, 24, 1000, 400];
/** @type {(size: number) => number} */
const atSize = (size) => 6 + (158 * Math.log(Math.min(size, LARGEST))) / Math.log(LARGEST);
/** @type {(young: number) => number} */
const atYoung = (young) => 186 + (140 * Math.min(young, MOST_YOUNG)) / MOST_YOUNG;

/** Weeds are striped, and open water is plain. @type {(pen: Pen, place: Place, outline: Point[], base: number) => void} */
function drawSpell(pen, place, outline, base) {
  const [first, last] = [outline[0][0], outline[outline.length - 1][0]];
  /** @type {Point[]} */
  const shape = [[first, base], ...outline, [last, base]];
  pen.line(shape, { fill: LOOKS[place].colour, alpha: place === "weeds" ? 0.2 : 0.75 });
  if (place !== "weeds") return;
  for (let x = 4 * Math.ceil(first / 4); x < last; x += 4) {
    const top = outline.find(([across]) => across > x)?.[1] ?? base;
    pen.box(x, top, 1.5, base - top, { fill: "green" });
  }
}

/** The fish alive at each size, by where they were. @type {(pen: Pen, marks: Mark[], base: number, nested: boolean) => void} */
function drawLife(pen, marks, base, nested) {
  /** @type {Point[]} */
  const outline = marks.map(({ size, alive }) => [atSize(size), base - (TALL * alive) / rules.FISH]);
  let first = 0;
  for (let i = 1; i < marks.length; i++) {
    if (marks[i + 1]?.place === marks[i].place) continue;
    drawSpell(pen, marks[i].place, outline.slice(first, i + 1), base);
    first = i;
  }
  const [x, y] = outline[outline.length - 1];
  if (nested) pen.path(`M${x} ${Math.max(y, base - TALL + 9)}l-5-9h10z`, { fill: "red" });
}

/** @type {(pen: Pen, replays: number[], average: number, base: number) => void} */
function drawLuck(pen, replays, average, base) {
  replays.forEach((young, i) => pen.circle(atYoung(young), base - 3 - 18 * scatter(i)[1], 1.5, { fill: "muted", alpha: 0.6 }));
  pen.line([[atYoung(average), base], [atYoung(average), base - TALL]], { stroke: "ink", width: 2.5 });
  pen.text(`average ${average.toFixed(0)}`, 336, base - TALL - 8, { size: 12, bold: true, align: "right" });
}

/** @type {(pen: Pen, state: State) => void} */
function drawChart(pen, state) {
  pen.text("Fish alive:", 4, 9, { size: 12, colour: "muted" });
  drawSpell(pen, "weeds", [[76, 4], [90, 4]], 14);
  drawSpell(pen, "open", [[148, 4], [162, 4]], 14);
  pen.path("M216 14l-5-9h10z", { fill: "red" });
  PLACES.forEach((place, i) => pen.text(place, [94, 166, 225][i], 9, { size: 12, colour: LOOKS[place].colour }));
  for (let row = 0; row <= rules.SHOALS; row++) {
    const [base, shoal, best] = [TOP + ROW * (row + 1) - 2, state.shoals.at(row), row === rules.SHOALS];
    pen.path(`M6 ${base}H164M186 ${base}H326`, { stroke: best ? "muted" : "faint", width: 1 });
    const name = !best ? `Shoal ${row + 1}` : rules.over(state) ? "The best rule" : "The best rule: see it at the end";
    pen.text(name, 4, base - TALL - 8, { size: 12, bold: Boolean(shoal) || rules.over(state), colour: shoal || rules.over(state) ? "ink" : "muted" });
    if (best && rules.over(state)) {
      drawLife(pen, rules.BEST.marks, base, true);
      drawLuck(pen, state.bestReplays, rules.BEST.average, base);
    }
    if (!shoal) continue;
    drawLife(pen, shoal.marks, base, shoal.place === "nest");
    if (!shoal.alive) drawLuck(pen, shoal.replays, shoal.average, base);
    if (shoal.alive && shoal.place !== "nest") continue;
    pen.circle(atYoung(shoal.young), base - TALL / 2, 5, { fill: "red", stroke: "paper", width: 1 });
    pen.text(`${shoal.young} born`, 182, base - TALL - 8, { size: 12, bold: true, colour: "red" });
  }
  for (const size of [1, 10, 100]) pen.text(String(size), atSize(size), 222, { size: 12, align: "center", colour: "muted" });
  for (const young of [0, 200, 400]) pen.text(String(young), atYoung(young), 222, { size: 12, align: "center", colour: "muted" });
  pen.text("Size (grams)", 85, 240, { align: "center" });
  pen.text("Young from a shoal", 256, 240, { align: "center" });
}

/** @param {State} state */
function interval(state) {
  const { alive, nesters, size, young, average, byComputer } = rules.current(state);
  if (alive || rules.over(state)) return null;
  if (!nesters) return "They all died before they nested, and left no young. Send the next shoal to the nest while some are still alive.";
  const result = `${nesters} fish nested at ${short(size)}\u00a0g, and left ${young} young. With other luck (grey dots), that plan averages ${average.toFixed(0)}.`;
  if (state.shoals.length > 1) return `${result} Where do the fewest die for each gram gained?`;
  return byComputer ? result : `${result} Can you raise the average?`;
}

/** @param {State} state */
function ending(state) {
  if (!rules.over(state)) return null;
  const { average, nesters, byComputer } = state.shoals.reduce((best, shoal) => (shoal.average > best.average ? shoal : best));
  const most = rules.BEST.average.toFixed(0);
  const result = nesters
    ? `Luck aside, ${byComputer ? "the computer's" : "your"} best plan gives ${average.toFixed(0)} young, and the best rule ${most}`
    : `No fish nested, but the best rule averages ${most} young`;
  const [leave, nest] = [rules.BEST.leaveAt, rules.BEST.size].map((size) => `${size.toFixed(0)}\u00a0g`);
  return `${result}: leave the weeds at ${leave}, and nest at ${nest}. ` +
    `Above ${leave}, open water kills fewer for each gram gained; above ${nest}, growing is not worth the deaths.`;
}

/** @type {Game<State>} */
export default {
  title: "Raise a shoal.",
  how: `Choose where ${rules.FISH} fish live as they grow, so that they leave the most young. Big fish breed faster, but nesting ends growth for life.`,
  start: rules.start,
  step: rules.step,
  computer: rules.computer,
  next: rules.next,
  trials: rules.trials,
  controls: PLACES.map((place) => ({
    label: LOOKS[place].name,
    key: LOOKS[place].key,
    press: (state) => rules.choose(state, place),
    on: (state) => rules.current(state).place === place,
  })),
  point: (state, x) => rules.choose(state, PLACES.find((place) => x <= LOOKS[place].left + WIDE) ?? "nest"),
  panels: [
    { alt: "A shoal in a lake with weeds, open water and a nest. Each place shows a month's growth or births, and its deaths.", draw: drawLake },
    { alt: "For each shoal, the fish alive at each size and the young that they left, beside other shoals that chose alike.", draw: drawChart },
  ],
  status(state) {
    const shoal = rules.current(state);
    const fish = `${shoal.alive} fish of ${short(shoal.size)} g${rules.hurried(shoal) ? ", sped up" : ""}`;
    return `Shoal ${state.shoals.length} of ${rules.SHOALS}: ${shoal.alive ? fish : "their lives are over"}`;
  },
  interval,
  ending,
};
