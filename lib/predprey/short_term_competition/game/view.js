// The meadow, the chart of feeding and the words of the game.
import * as rules from "./rules.js";

/** @import {Game} from "../../book/game/frame.js" */
/** @import {Pen, Point} from "../../book/game/pen.js" */
/** @import {State, Visit} from "./rules.js" */

const KINDS = /** @type {const} */ ([{ name: "large", colour: "green", scale: 0.42 }, { name: "small", colour: "orange", scale: 0.27 }]);
const PATCH_NAMES = ["large", "small", "both"];
const FULL_RATE = 0.5; // kJ a minute, at the end of the gauge
const APART = 420; // between patches, on the screen

/** A fixed jumble, between 0 and 1. @param {number} n */
const jumble = (n) => Math.abs(Math.sin(n * 12.9898 + 1) * 43758.5453) % 1;
/** Rise gently from 0 to 1. @param {number} x */
const ease = (x) => (x <= 0 ? 0 : x >= 1 ? 1 : x * x * (3 - 2 * x));
/** @type {(from: number, to: number, share: number) => number} */
const mix = (from, to, share) => from + (to - from) * share;
/** Where a bird lands. Each then works its own quarter of the patch. @param {number} bird */
const perch = (bird) => ({ x: [112, 262, 78, 228][bird], y: [136, 144, 204, 212][bird], time: 0 });

// Each grasshopper has a place, a bird that will catch it, and the time at which the model's count rounds down past it.
const HOPPERS = rules.PATCHES.map((numbers, patch) => {
  const fates = numbers.flatMap((number, kind) =>
    Array.from({ length: number }, (_, i) => ({ kind, time: rules.stayFor(patch, Math.log(number / (i + 0.5)) / rules.ATTACK[kind]) })),
  );
  const rows = patch ? 5 : 3;
  const columns = Math.ceil(fates.length / rules.FLOCK / rows);
  const cells = Array.from({ length: rows * columns }, (_, cell) => cell);
  return fates.sort((a, b) => a.time - b.time).map((fate, i) => {
    const bird = i % rules.FLOCK;
    const cell = cells.sort((a, b) => jumble(a + 40 * bird) - jumble(b + 40 * bird))[Math.floor(i / rules.FLOCK)];
    const [column, row] = [columns * (bird % 2) + (cell % columns), rows * Math.floor(bird / 2) + Math.floor(cell / columns)];
    const x = 21 + (149 * (column + 0.15 + 0.4 * (row % 2) + 0.3 * jumble(i + 200))) / columns;
    const y = 104 + (69 * (row + 0.3 + 0.4 * jumble(i + 400))) / rows;
    return { ...fate, bird, x, y, flip: jumble(i + 600) < 0.5 };
  });
});

/** It stands on the origin. @type {(pen: Pen, kind: number) => void} */
function drawHopper(pen, kind) {
  const { colour } = KINDS[kind];
  pen.path("M-17-14l-8 14M-8-12l1 12M-27-28q-3-10-12-13M-24-29q2-9-3-16M19-36l6 36h6", { stroke: colour, width: 2.6 });
  pen.path("M-20-26q26-3 52 11q-20 9-52 3q-12 6-13-7q2-16 13-7z", { fill: colour });
  pen.path("M-5-12q0-15 24-25q-3 21-24 25z", { fill: colour, stroke: "grass", width: 1.6 });
  pen.circle(-26, -22, 2.4, { fill: "paper" });
}

/** It faces right, and stands on the origin. @type {(pen: Pen, peck: number, flap: number | null) => void} */
function drawBird(pen, peck, flap) {
  if (flap === null) pen.path("M-2-9l-2 9h4M3-9l1 9h4", { stroke: "muted", width: 1.3 });
  pen.at({ x: 0, y: -15, turn: 0.95 * peck }, () => {
    const body = "M-11-3l-12-7l-1 6l11 7q4 7 13 6q13-1 14-15q2-11-7-12q-7 0-9 8q-3 5-9 7z";
    pen.path(body, { stroke: "grass", width: 3 });
    pen.path("M14-13l8 3l-8 3z", { fill: "orange" });
    pen.path(body, { fill: "blue" });
    pen.path("M14-6q-1 14-14 15q-5 0-8-2q12-2 13-11q4-4 9-2z", { fill: "red" });
    pen.path(flap === null ? "M3-5q-8-3-17 4q13 8 17-4z" : `M4-4q-2 ${-18 * flap} -16 ${-22 * flap}L-8-1z`, { fill: "sky" });
    pen.circle(9, -12, 2.5, { fill: "paper" });
    pen.circle(9.6, -12, 1.2, { fill: "ink" });
  });
}

/**
 * Where a bird is, between one catch and the next.
 * @type {(bird: number, patch: number, stay: number) => {x: number, y: number, flip: boolean, peck: number}}
 */
function hunting(bird, patch, stay) {
  const stops = [perch(bird), ...HOPPERS[patch].filter((hopper) => hopper.bird === bird)];
  const last = stops.filter(({ time }) => time <= stay).length - 1;
  const [from, to = { ...from, time: Infinity }] = stops.slice(last);
  const share = (stay - from.time) / (to.time - from.time);
  // It stops short, so that its beak comes down on the grasshopper.
  const reach = (/** @type {number} */ i) => (i > 0 && stops[i] ? 17 * Math.sign(stops[i].x - stops[i - 1].x) : 0);
  const hop = ease(share / 0.7);
  const [x, y] = [mix(from.x - reach(last), to.x - reach(last + 1), hop), mix(from.y, to.y, hop) - 7 * Math.sin(Math.PI * hop)];
  return { x: Math.min(Math.max(x, 25), 315), y, flip: stay > 0 ? to.x < from.x : bird % 2 > 0, peck: ease((share - 0.7) / 0.25) };
}

/** @type {(pen: Pen, patch: number, stay: number) => void} */
function drawPatch(pen, patch, stay) {
  pen.box(6, 86, 328, 160, { fill: "grass" }, 34);
  pen.box(6, 86, 328, 160, { fill: "green", alpha: 0.08 }, 34);
  for (let i = 0; i < 14; i++) {
    const blades = () => pen.path("M-3 0l-4-8M0 0l1-12M3 0l4-8", { stroke: "green", width: 1.3, alpha: 0.55 });
    pen.at({ x: 34 + 21 * i, y: 91 + 3 * jumble(i), turn: 0.12 * Math.sin(2 * pen.clock + i) }, blades);
  }
  for (const { kind, time, x, y, flip } of HOPPERS[patch]) {
    const jump = pen.clock && Math.max(0, Math.sin(1.3 * pen.clock + x * y) - 0.98) * 300;
    if (time > stay) pen.at({ x, y: y - jump, scale: KINDS[kind].scale, flip }, () => drawHopper(pen, kind));
    const since = (stay - time) / 1.2;
    if (pen.clock && since >= 0 && since < 1) pen.circle(x, y - 6, 4 + 9 * since, { stroke: KINDS[kind].colour, width: 2, alpha: 1 - since });
  }
}

/** The land slides by and the birds hop, unless motion is reduced. @type {(pen: Pen, visit: Visit) => void} */
function drawMeadow(pen, { patch, stay, flown, left }) {
  const share = flown / rules.FLIGHT;
  const slide = pen.clock ? ease(share) : 0;
  pen.box(0, 0, 340, 90, { fill: "water" });
  pen.at({ x: -60 * (patch + slide), y: 0 }, () => pen.path("M0 90V70q45-20 100-2t110-4t110 2t100-4t110 6V90z", { fill: "green", alpha: 0.22 }));
  pen.box(0, 78, 340, 172, { fill: "sand" });
  pen.at({ x: -APART * slide, y: 0 }, () => {
    drawPatch(pen, patch, stay);
    if (left) pen.at({ x: APART, y: 0 }, () => drawPatch(pen, (patch + 1) % HOPPERS.length, 0));
  });
  const lift = left ? (pen.clock ? ease(4 * share) * ease(4 - 4 * share) : 1) : 0;
  for (let bird = 0; bird < rules.FLOCK; bird++) {
    const [here, there] = [hunting(bird, patch, pen.clock ? stay : 0), perch(bird)];
    const [x, y] = [mix(here.x, there.x, slide), mix(mix(here.y, there.y, slide), [104, 112, 142, 150][bird], lift)];
    pen.at({ x, y, flip: here.flip && !left }, () => drawBird(pen, left ? 0 : here.peck, left ? Math.cos(16 * pen.clock + bird) : null));
  }
}

/** @type {(pen: Pen, visit: Visit) => void} */
function drawGauge(pen, visit) {
  const rate = visit.left ? 0 : rules.feedingRate(rules.survivors(visit));
  const restless = visit.stay > rules.LONGEST_STAY - 7;
  pen.text(visit.left ? "Flying: nothing to eat" : "How fast you are feeding", 14, 15, { bold: true });
  pen.box(14, 27, 312, 14, { fill: "paper", stroke: "muted", width: 1 }, 7);
  if (rate) pen.box(14, 27, (312 * rate) / FULL_RATE, 14, { fill: "blue" }, 7);
  if (visit.left) return;
  if (restless) pen.text("restless…", 326, 15, { align: "right", colour: "red", bold: true });
  if (visit.round === 1) return;
  const x = 14 + (312 * rules.BEST_RATE) / FULL_RATE;
  pen.line([[x, 27], [x, 45]], { stroke: "red", width: 3 });
  pen.text(rate > rules.BEST_RATE ? "leave at this mark" : "Fly on now!", x, 55, { align: "center", colour: "red", bold: true, halo: true });
}

/** @type {(state: State, round?: number) => string} */
const score = (state, round) => `${Math.round((100 * rules.average(rules.visitsOf(state, round))) / rules.BEST_RATE)}%`;

/** Each kind's survivors, alone and then in company. @param {{patch: number, stay: number}[]} visits */
const fates = (visits) => KINDS.map((_, kind) => [visits[kind], visits[2]].map((visit) => Math.round(rules.survivors(visit)[kind])));

/** @type {(pen: Pen, state: State) => void} */
function drawScore(pen, state) {
  pen.box(0, 0, 340, 250, { fill: "water" });
  pen.text(score(state), 170, 62, { size: 54, bold: true, align: "center", colour: "blue" });
  pen.text("of the best possible feeding rate", 170, 106, { size: 15, align: "center" });
  pen.path("M0 208q170 8 340-4M292 206q14 16 34 20", { stroke: "muted", width: 5 });
  for (const x of [56, 132, 208, 284]) pen.at({ x, y: 207, scale: 1.45, flip: x > 170 }, () => drawBird(pen, 0, null));
}

/** @type {(pen: Pen, state: State) => void} */
function drawSurvivors(pen, state) {
  pen.box(0, 0, 340, 250, { fill: "grass" });
  pen.text("Who survived the second round?", 170, 20, { size: 15, bold: true, align: "center" });
  fates(rules.visitsOf(state)).forEach((numbers, kind) => {
    const [top, { name, colour, scale }, all] = [60 + 100 * kind, KINDS[kind], rules.PATCHES[2][kind]];
    pen.at({ x: 38, y: top + 8, scale: 1.6 * scale, flip: true }, () => drawHopper(pen, kind));
    pen.text(`Of ${all} ${name} grasshoppers`, 72, top, { bold: true });
    numbers.forEach((number, row) => {
      const y = top + 29 + 27 * row;
      pen.text(row ? `with ${KINDS[1 - kind].name} ones` : "on their own", 118, y, { align: "right" });
      pen.box(126, y - 10, 176, 20, { fill: "paper" }, 4);
      pen.box(126, y - 10, (176 * number) / all, 20, { fill: colour }, 4);
      pen.text(String(number), 132 + (176 * number) / all, y + 1, { size: 15, bold: true });
    });
  });
}

/** @type {(pen: Pen, state: State) => void} */
function drawScene(pen, state) {
  if (rules.roundIsOver(state)) return (rules.isOver(state) ? drawSurvivors : drawScore)(pen, state);
  const visit = rules.current(state);
  drawMeadow(pen, visit);
  drawGauge(pen, visit);
  if (state.visits.length > 1 || visit.left) return;
  pen.box(70, 50, 200, 24, { fill: "paper", stroke: "blue" }, 12);
  pen.text(visit.stay ? "Too slow? Tap to fly on" : "Tap to start feeding", 170, 63, { align: "center", bold: true, colour: "blue" });
}

/** @type {(pen: Pen, state: State) => void} */
function drawChart(pen, state) {
  const visits = rules.visitsOf(state);
  const end = Math.max(120, visits.reduce((time, { stay, flown }) => time + stay + flown, 0));
  const { x, y, curve } = pen.axes(
    { from: 0, to: end, ticks: [0, 30, 60, 90, 120, 150].filter((tick) => tick <= end), label: "Time (minutes)" },
    { from: 0, to: FULL_RATE, ticks: [0, 0.1, 0.2, 0.3, 0.4, 0.5], label: "Feeding (kJ a minute)" },
    { right: 274, top: 36 },
  );
  pen.text(`Round ${visits[0].round} of ${rules.ROUNDS}`, 48, 10, { bold: true });
  pen.line([[152, 10], [168, 10]], { stroke: "ink", width: 3 });
  pen.text("flights lower the average", 174, 10, { size: 12 });
  let arrival = 0;
  for (const { patch, stay, flown, left } of visits) {
    /** @type {Point[]} */
    const top = Array.from({ length: 17 }, (_, i) => (stay * i) / 16)
      .map((time) => [x(arrival + time), y(rules.feedingRate(rules.survivors({ patch, stay: time })))]);
    pen.line([[x(arrival), y(0)], ...top, [x(arrival + stay), y(0)]], { fill: KINDS[patch]?.colour ?? "blue", alpha: 0.3 });
    pen.line(top, { stroke: "ink", width: 2 });
    pen.line([[x(arrival + stay), y(0)], [x(arrival + stay + flown), y(0)]], { stroke: "ink", width: flown ? 3 : 0.1 });
    pen.circle(...top[16], 4, { fill: left ? "ink" : "paper", stroke: "ink" });
    pen.text(PATCH_NAMES[patch], top[0][0] + 5, top[0][1] - 11, { bold: true, halo: true });
    arrival += stay + flown;
  }
  /** @type {(name: string, rate: number, top: number, colour: "blue" | "red", dash: number[]) => void} */
  const level = (name, rate, top, colour, dash) => {
    curve([[0, rate], [end, rate]], { stroke: colour, width: 2, dash });
    [name, rate.toFixed(3)].forEach((words, line) => pen.text(words, 280, top + 14 * line, { colour, size: 12, bold: true }));
  };
  const mean = rules.average(visits);
  if (mean) level("average", mean, Math.max(y(mean) - 7, y(rules.BEST_RATE) + 8), "blue", []);
  else pen.text("Your feeding will show here", x(end / 2), y(0.15), { align: "center", colour: "muted" });
  if (visits[0].round > 1 || rules.roundIsOver(state)) level("best", rules.BEST_RATE, y(rules.BEST_RATE) - 22, "red", [6, 4]);
}

/** @param {Visit[]} visits */
function who(visits) {
  const count = visits.filter(({ player }) => player === "computer").length;
  return count === 0 ? "You" : count === visits.length ? "The computer" : "You and the computer";
}

/** @param {State} state */
function status(state) {
  const visit = rules.current(state);
  if (rules.roundIsOver(state)) return `Round ${visit.round}: ${score(state)} of the best rate`;
  if (visit.stay > rules.LONGEST_STAY - 1e-6) return "The birds grew restless, and left";
  if (visit.left) return `Left after ${Math.round(visit.stay)} min. Flying on…`;
  const counts = rules.survivors(visit).flatMap((number, kind) => (number ? [`${Math.round(number)} ${KINDS[kind].name}`] : []));
  return `Patch ${visit.patch + 1} of ${rules.PATCHES.length}: ${counts.join(", ")}${counts.length > 1 ? "" : " grasshoppers"}`;
}

/** @param {State} state */
function interval(state) {
  if (!rules.roundIsOver(state) || rules.isOver(state)) return null;
  return `${who(state.visits)} fed at ${score(state)} of the best rate. The trick is to leave every patch, good or bad, at the same rate: ` +
    "go round again with a mark on the bar, and see which grasshoppers survive.";
}

/** @param {State} state */
function ending(state) {
  if (!rules.isOver(state)) return null;
  const mine = fates(rules.visitsOf(state));
  const fed = `${who(state.visits)} fed at ${score(state, 1)}, then ${score(state)} of the best rate`;
  if (mine.every(([alone, together]) => together < alone)) {
    return `${fed}. Each kind of grasshopper was bad company for the other, only because the birds stayed longer where there were both.`;
  }
  const helped = mine.every(([alone, together]) => together > alone);
  return `${fed}, and ${helped ? "both kinds were safer together" : "at least one kind was no worse off in company"}. ` +
    "Leave at the mark, and the birds stay so long in the mixed patch that fewer of each survive.";
}

/** @type {Game<State>} */
export default {
  title: "Stay, or fly on?",
  how: "Keep your birds feeding as fast as you can, over three patches of grasshoppers. " +
    "Each patch thins as they eat, but flying to the next takes time.",
  start: rules.start,
  step: rules.step,
  computer: rules.computer,
  controls: [{ label: "Fly on", key: "f", press: rules.leave }],
  point: rules.leave,
  panels: [
    { alt: "Four birds eat the grasshoppers in a patch of grass, under a gauge of how fast they are feeding.", draw: drawScene },
    { alt: "A chart of feeding rate against time. It falls in each patch, and is zero in flight. A line marks the average.", draw: drawChart },
  ],
  status,
  interval,
  next: rules.next,
  ending,
  trials: rules.trials,
};
