// The raccoons' game: its pictures, its control and its words.
import * as rules from "./rules.js";

/** @import {Game} from "../../book/game/frame.js" */
/** @import {Colour, Pen, Point} from "../../book/game/pen.js" */
/** @import {State, Tally} from "./rules.js" */

// Heights in the scene: the lowest leaves, the raccoons' middles, and the edge of the ground.
const [LEAVES, LANE, GROUND] = [116, 160, 198];
const WEEKS = rules.SHRUB_NESTS.length;
const MOST_NESTS = Math.max(...rules.SHRUB_NESTS);
const SHRUBS = [36, 103, 170, 237, 304];
/** Where a shrub's nests go, in the order that they are built. @type {Point[]} */
const TWIGS = [[-8, 86], [16, 99], [-16, 99], [8, 73], [8, 86], [-8, 73], [0, 99], [-23, 86], [23, 86], [0, 111]];

/** @type {(n: number) => Point} */
function shrubNest(n) {
  const [across, y] = TWIGS[Math.floor(n / SHRUBS.length)];
  return [SHRUBS[n % SHRUBS.length] + across, y];
}
/** @type {(n: number) => Point} */
const groundNest = (n) => [18 + 16 * n, GROUND + 10 + 12 * (n % 2) + 2 * Math.sin(5 * n)];

/** One decimal place, with a true minus sign, and none on a zero. @type {(nests: number) => string} */
const amount = (nests) => (Math.round(nests * 10 + 1e-6) / 10).toFixed(1).replace("-", "−");
/** Halves round away from 50, so that two shares add up to 100. @type {(share: number) => string} */
const percent = (share) => `${share < 0.5 ? 100 - Math.round(100 * (1 - share)) : Math.round(100 * share)}%`;
/** @type {(state: State) => string} */
const playerName = ({ played }) => (played.computer && !played.you ? "Computer" : "You");
/** @type {(state: State, who: "player" | "rival") => number} */
const total = (state, who) => state.weeks.reduce((sum, week) => sum + rules.gain(week[who]), 0);

/** @type {(pen: Pen, place: Point) => void} */
function drawNest(pen, [x, y]) {
  pen.at({ x, y }, () => {
    for (const across of [-2.4, 2.4]) pen.circle(across, -1.5, 2.5, { fill: "sky", stroke: "ink", width: 0.6 });
    pen.path("M-6.5 -1h13q-1 6-6.5 6t-6.5-6z", { fill: "orange", stroke: "ink", width: 0.7 });
  });
}

/** @type {(pen: Pen, shrubNests: number) => void} */
function drawWood(pen, shrubNests) {
  pen.box(0, GROUND, 340, 52, { fill: "sand" }, 6);
  for (const x of SHRUBS) {
    pen.at({ x, y: 92 }, () => {
      pen.path(`M0 ${GROUND - 92}V20m0 24l-12-22m12 16l11-16`, { stroke: "faint", width: 3, alpha: 0.55 });
      pen.path("M-20 24a13 13 0 0 1-9-21a14 14 0 0 1 9-22a22 20 0 0 1 40 0a14 14 0 0 1 9 22a13 13 0 0 1-9 21q-20 9-40 0z", {
        fill: "grass", stroke: "green", width: 1,
      });
    });
  }
  for (let n = 0; n < shrubNests; n++) drawNest(pen, shrubNest(n));
  for (let n = 0; n < rules.GROUND_NESTS; n++) drawNest(pen, groundNest(n));
  pen.text(`${shrubNests || "No"} nests in the shrubs`, 170, 53, { align: "center", bold: true });
  pen.text(`Always ${rules.GROUND_NESTS} nests on the ground`, 170, 240, { align: "center", bold: true });
}

/** A raccoon that faces left, about its middle. @type {(pen: Pen, colour: Colour, share: number) => void} */
function drawRaccoon(pen, colour, share) {
  pen.at({ x: 18, y: 2, turn: 0.15 * Math.sin(4 * pen.clock) }, () => {
    pen.path("M0 0q14 7 24-6", { stroke: "ink", width: 10 });
    pen.path("M0 0q14 7 24-6", { stroke: "paper", width: 8 });
    pen.path("M0 0q14 7 24-6", { stroke: colour, width: 8, dash: [4, 3.5] });
  });
  pen.path("M-16-4q4-11 19-11q18 0 19 15q0 6-3 10v7h-9l2-3l-2-5h-11l-1 8h-9l2-3v-6q-6-3-7-12z", { fill: "faint", stroke: "ink", width: 1 });
  // It lifts its head to the shrubs, or lowers it to the ground.
  pen.at({ x: -17, y: 1 - 12 * share, turn: 0.6 * (share - 0.5) }, () => {
    pen.path("M-11-5q-3-11 2-11l6 6zM11-5q3-11-2-11l-6 6z", { fill: "muted", stroke: "ink", width: 1 });
    pen.path("M-16 2q4-13 16-13t16 13q-7 4-11 8q-5 3-10 0q-4-4-11-8z", { fill: "paper", stroke: "ink", width: 1 });
    pen.path("M-14 2q4-8 12-6l1 5l-6 5zM14 2q-4-8-12-6l-1 5l6 5z", { fill: colour });
    for (const x of [-5.5, 5.5]) pen.circle(x, -0.5, 1.5, { fill: "paper" });
    pen.circle(0, 7.5, 2.1, { fill: "ink" });
  });
}

/**
 * A raccoon, the arrows that show its search, the eggs that it finds, and its gauge.
 * @type {(pen: Pen, left: number, name: string, colour: Colour, share: number, tally: Tally, state: State) => void}
 */
function drawSearcher(pen, left, name, colour, share, tally, state) {
  const [x, arrow] = [left + 108, left + 56];
  const layers = [
    { part: share, tip: LEAVES + 8, way: -1, found: tally.found.shrub, nests: rules.SHRUB_NESTS[state.week], place: shrubNest },
    { part: 1 - share, tip: GROUND - 2, way: 1, found: tally.found.ground, nests: rules.GROUND_NESTS, place: groundNest },
  ];
  pen.at({ x, y: LANE + 20 }, () => drawRaccoon(pen, colour, share));
  pen.text(name, x + 18, LANE - 20, { colour, bold: true, align: "center", halo: true });
  for (const { part, tip, way, found, nests, place } of layers) {
    pen.text(percent(part), arrow - 15, LANE + 17 * way, { colour, align: "right", halo: true });
    if (!part) continue;
    const [half, tail, neck] = [0.5 + 7 * part, LANE + 2 * way, tip - 11 * way];
    pen.path(`M${arrow - half} ${tail}V${neck}h-5L${arrow} ${tip}L${arrow + half + 5} ${neck}h-5V${tail}z`, { fill: colour });
    if (!pen.clock || !found || rules.weekIsOver(state)) continue;
    // An egg arrives as each whole nest is found.
    const [[fromX, fromY], gone] = [place((7 * Math.floor(found) + left) % nests), found % 1];
    pen.circle(fromX + gone * (x - 17 - fromX), fromY + gone * (LANE + 22 - fromY), 3.5, { fill: "sky", stroke: colour, width: 1.2 });
  }

  const gain = rules.gain(tally);
  /** @type {(nests: number) => number} */
  const along = (nests) => left + 6 + (156 * Math.max(nests, 0)) / rules.bestGain(MOST_NESTS);
  const doing = tally.pace === null ? "" : rules.weekIsOver(state) ? `gained ${amount(gain)}` : `${amount(tally.pace)}/week`;
  pen.text(name, left + 6, 9, { colour, bold: true });
  pen.text(doing, left + 162, 9, { colour, align: "right" });
  pen.box(left + 6, 17, 156, 10, { fill: "faint" }, 3);
  pen.box(left + 6, 17, along(gain) - left - 6, 10, { fill: colour }, 3);
  pen.line([[along(rules.NEED), 16], [along(rules.NEED), 29]], { stroke: "ink" });
  pen.text(`needs ${rules.NEED} nests`, along(rules.NEED), 36, { size: 12, align: "center", colour: "muted" });
}

/** @type {(pen: Pen, state: State) => void} */
function drawScene(pen, state) {
  const shrubNests = rules.SHRUB_NESTS[state.week];
  drawWood(pen, shrubNests);
  drawSearcher(pen, 0, playerName(state), "blue", state.share, state.player, state);
  drawSearcher(pen, 172, "Rival", "red", rules.rivalShare(shrubNests), state.rival, state);
}

/** @type {(pen: Pen, state: State) => void} */
function drawChart(pen, state) {
  const least = Math.min(0, ...state.weeks.map(({ player }) => rules.gain(player)));
  const from = 10 * Math.floor(least / 10 + 1e-9);
  const { x, y, curve } = pen.axes(
    { from: -3, to: MOST_NESTS + 3, ticks: rules.SHRUB_NESTS, label: "Nests in the shrubs" },
    { from, to: 30, ticks: [-20, -10, 0, 10, 20, 30].filter((tick) => tick >= from), label: "Week's gain, less effort (nests)" },
  );
  pen.box(x(-3), y(rules.NEED), x(MOST_NESTS + 3) - x(-3), y(from) - y(rules.NEED), { fill: "orange", alpha: 0.13 });
  pen.text("going hungry", x(MOST_NESTS + 2), y(rules.NEED / 3), { size: 12, align: "right", colour: "muted" });
  if (!rules.weekIsOver(state)) {
    const now = x(rules.SHRUB_NESTS[state.week]);
    pen.path(`M${now} ${y(24)}l-5-8h10z`, { fill: "muted" });
    pen.text("now", now, y(24) - 16, { size: 12, align: "center", colour: "muted", halo: true });
  }
  if (rules.isOver(state)) {
    curve(Array.from({ length: MOST_NESTS + 1 }, (_, n) => [n, rules.bestGain(n)]), { stroke: "green", width: 8, alpha: 0.35 });
    pen.line([[212, 12], [230, 12]], { stroke: "green", width: 8, alpha: 0.35 });
    pen.text("Best possible", 239, 12, { colour: "green", bold: true });
  }
  // The two lines may cross or coincide anywhere, so their names stay clear of them.
  for (const who of /** @type {const} */ (["rival", "player"])) {
    const mine = who === "player";
    const colour = mine ? "blue" : "red";
    const key = mine ? 48 : 146;
    /** @type {(across: number, up: number) => void} */
    const mark = (across, up) => (mine ? pen.circle(across, up, 4, { fill: colour }) : pen.box(across - 5, up - 5, 10, 10, { fill: colour }));
    /** @type {Point[]} */
    const points = state.weeks.map((week) => [week.shrubNests, rules.gain(week[who])]);
    curve(points, { stroke: colour, width: 2, dash: mine ? [] : [5, 3] });
    for (const [nests, gain] of points) mark(x(nests), y(gain));
    mark(key + 5, 12);
    pen.text(mine ? playerName(state) : "Rival", key + 14, 12, { colour, bold: true });
  }
}

/** @type {(state: State) => string} */
const subject = ({ played }) => (played.computer ? (played.you ? "You and the computer" : "The computer") : "You");

/** @type {(state: State) => string | null} */
function interval(state) {
  if (!rules.weekIsOver(state) || rules.isOver(state)) return null;
  const { found, cost } = state.player;
  const fed = rules.gain(state.player) > rules.NEED - 0.05 ? "enough" : "too little";
  return (
    `${subject(state)} found ${amount(found.ground + found.shrub)} nests as the birds rebuilt them, less ${amount(cost)} for the effort: ${fed} to live on. ` +
    `Will next week's ${rules.SHRUB_NESTS[state.week + 1]} shrub nests be worth the climb?`
  );
}

/** @type {(state: State) => string | null} */
function ending(state) {
  if (!rules.isOver(state)) return null;
  const [none, few] = state.weeks;
  const [mine, rivals] = [total(state, "player"), total(state, "rival")];
  const result = amount(mine) === amount(rivals) ? "drew" : mine > rivals ? "won" : "lost";
  const best = rules.SHRUB_NESTS.reduce((sum, nests) => sum + rules.bestGain(nests), 0);
  return (
    `${subject(state)} ${result}, with ${amount(mine)} nests of a possible ${amount(best)}. ` +
    `More food made the rival hungrier: ${few.shrubNests} shrub nests drew it to a place that did not pay, and its week's gain fell from ` +
    `${amount(rules.gain(none.rival))} to ${amount(rules.gain(few.rival))}.`
  );
}

/** @type {Game<State>} */
export default {
  title: "Two raccoons.",
  how: "Eat better than your rival, who looks wherever nests are common. Slide your search between the ground and the shrubs, which take twice the effort.",
  start: rules.start,
  step: rules.step,
  computer: rules.computer,
  next: rules.next,
  trials: rules.trials,
  controls: [
    {
      label: "Search shrubs", min: 0, max: 100, step: 10,
      get: (state) => 100 * state.share,
      set: (state, value) => void (state.share = value / 100),
      words: (state) => percent(state.share),
    },
  ],
  // The higher the press, the more of the search goes to the shrubs.
  point: (state, x, y) => void (state.share = Math.round(10 * Math.min(Math.max((GROUND - y) / (GROUND - LEAVES), 0), 1)) / 10),
  panels: [
    { alt: "Two raccoons between shrubs and the ground, with nests in both. Arrows show how each divides its search.", draw: drawScene },
    { alt: "Each raccoon's gain in each week, against the number of nests in the shrubs.", draw: drawChart },
  ],
  status: (state) =>
    `Week ${state.week + 1} of ${WEEKS} · ` +
    (rules.weekIsOver(state)
      ? `in all ${amount(total(state, "player"))}, rival ${amount(total(state, "rival"))}`
      : `${Math.ceil((1 - state.time / rules.WEEK) * rules.WEEK_SECONDS)} s left`),
  interval,
  ending,
};
