// How the chubs' game looks and reads.
import * as rules from "./rules.js";

/** @import {Game} from "../../book/game/frame.js" */
/** @import {Colour, Pen, Point} from "../../book/game/pen.js" */
/** @import {Night, State} from "./rules.js" */

const { CHUB, HOURS, SHOAL, TANKS } = rules;
const [SURFACE, FLOOR] = [30, 196];
// Each chub's place when hiding on the block, and when feeding flat out.
/** @type {Point[]} */
const HOMES = [[26, 56], [60, 56], [94, 56], [26, 78], [60, 78], [94, 78]];
/** @type {Point[]} */
const OPEN = [[184, 57], [246, 55], [308, 58], [166, 80], [226, 84], [286, 82]];
/** @type {Point[]} */
const LAIRS = [[276, 124], [170, 166]];
const MG_A_DOT = 12;
const STRIKE_SECONDS = 0.25;

/** Two figures are enough. @type {(share: number) => string} */
const percent = (share) => `${share >= 0.0995 || !share ? Math.round(100 * share) : (100 * share).toPrecision(2)}%`;
/** @type {(mg: number, places?: number) => string} */
const signed = (mg, places = 0) => `${+mg.toFixed(places) < 0 ? "−" : "+"}${Math.abs(mg).toFixed(places)} mg`;
/** @type {(from: Point, to: Point, share: number) => Point} */
const towards = ([x, y], [toX, toY], share) => [x + share * (toX - x), y + share * (toY - y)];
/** @type {(chub: number, effort: number) => Point} */
const place = (chub, effort) => towards(HOMES[chub], OPEN[chub], effort ** 0.6);

/** @type {(pen: Pen, at: Point, scale: number, wag: number) => void} */
function drawChub(pen, [x, y], scale, wag) {
  pen.at({ x, y, scale }, () => {
    pen.path(`M-8 0L-16 ${wag - 5}L-14 ${wag}L-16 ${wag + 5}ZM-3 -3L-2 -8L4 -3Z`, { fill: "sky" });
    pen.path("M-11 0Q0 -7 9 -3.5Q15 0 9 3.5Q0 7 -11 0Z", { fill: "blue" });
    pen.circle(8, -1, 1.2, { fill: "paper" });
  });
}

/** @type {(pen: Pen, at: Point, gape: number) => void} */
function drawSunfish(pen, [x, y], gape) {
  pen.at({ x, y }, () => {
    pen.path("M20 0L38 -12Q33 0 38 12ZM-10 -13L-6 -22L-2 -16L2 -23L6 -16Q18 -24 21 -5ZM4 13Q16 23 20 5Z", { fill: "orange" });
    pen.path(`M-29 ${-gape}Q-6 -29 26 -3V3Q-6 29 -29 ${gape}L-18 1Z`, { fill: "red" });
    pen.path("M-10 -8Q-4 0 -10 8", { stroke: "paper", width: 1, alpha: 0.6 });
    pen.circle(-17, -6, 2.2, { fill: "paper" });
  });
}

/** @type {(pen: Pen, y: number, name: string, share: number, words: string, colour: Colour) => void} */
function drawMeter(pen, y, name, share, words, colour) {
  pen.text(name, 2, y, { colour, bold: true });
  pen.box(62, y - 6, 150, 12, { fill: "faint" }, 3);
  pen.box(62, y - 6, 150 * Math.max(share, 0), 12, { fill: colour }, 3);
  pen.text(`${words} an hour`, 219, y);
}

/** @type {(pen: Pen, night: Night, state: State) => void} */
function drawFish(pen, night, { effort, seconds }) {
  LAIRS.slice(0, night.sunfish).forEach(([x, y], i) => {
    /** @type {Point} */
    const prowling = [x + 18 * Math.sin(0.9 * pen.clock + 3 * i), y + 4 * Math.sin(1.7 * pen.clock + i)];
    const kill = night.deaths.filter((_, order) => order % night.sunfish === i).pop();
    // It darts out and drifts back, unless motion is reduced.
    const since = kill && pen.clock ? (seconds - kill.hour) / STRIKE_SECONDS : Infinity;
    const reach = Math.max(0, Math.min(since, (4 - since) / 3));
    const [preyX, preyY] = kill ? place(kill.chub, kill.effort) : prowling;
    drawSunfish(pen, towards(prowling, [preyX + 20, preyY + 4], reach), since < 1 ? 9 : 3);
  });
  HOMES.forEach((_, chub) => {
    const death = night.deaths.find((each) => each.chub === chub);
    const [x, y] = place(chub, death?.effort ?? effort);
    if (death && seconds > death.hour + STRIKE_SECONDS) return pen.text("eaten", x, y, { align: "center", size: 12, bold: true, colour: "red", halo: true });
    const swim = Math.sin(3 * pen.clock + 2 * chub) * Math.sqrt(effort);
    drawChub(pen, [x + 7 * swim, y + 2 * swim], 1 + night.grown / 70, 2 * Math.sin(14 * pen.clock + chub) * Math.sqrt(effort));
  });
}

/** @type {(pen: Pen, state: State) => void} */
function drawTank(pen, state) {
  const night = rules.tonight(state);
  pen.text(`${rules.isDone(night) ? "Morning" : "Night"} ${state.nights.length} of ${TANKS.length}`, 24, 12, { bold: true });
  pen.circle(10, 12, 7, { stroke: "faint", width: 3 });
  if (night.ticks.length) pen.arc(10, 12, 7, rules.hour(night) / HOURS, { stroke: "ink", width: 3 });
  pen.text(`Food: ${night.pellets.toFixed(0)} mg`, 336, 12, { align: "right", colour: "green", bold: true });
  pen.box(0, SURFACE, 340, FLOOR - SURFACE, { fill: "water" }, 6);
  pen.box(8, 92, 106, FLOOR - 92, { fill: "faint" }, 3);
  for (const x of [20, 66]) pen.box(x, 124, 36, 56, { fill: "water" }, 5);
  pen.box(8, SURFACE + 4, 106, 88 - SURFACE, { stroke: "muted", width: 1, dash: [4, 3] }, 3);
  pen.text("↑ Safe shallows", 61, 108, { align: "center", size: 12 });
  for (let i = 0; i < night.pellets / MG_A_DOT; i++) {
    pen.circle(140 + 192 * ((i * 0.618034) % 1), SURFACE + 5 * (i % 3) + Math.sin(2 * pen.clock + i), 2.6, { fill: "green" });
  }
  pen.text(`${night.sunfish} sunfish`, 334, FLOOR - 11, { align: "right", colour: "red", bold: true });
  drawFish(pen, night, state);
  const [growth, mortality] = [rules.growth(state.effort, night.pellets), rules.mortality(state.effort, night.sunfish)];
  drawMeter(pen, 213, "Growth", growth / rules.growth(1, 600), signed(growth, 1), "green");
  drawMeter(pen, 236, "Risk", mortality / rules.mortality(1, 2), percent(mortality), "red");
}

/** @type {(pen: Pen, state: State) => void} */
function drawPrices(pen, state) {
  const rows = rules.trials(state);
  /** @type {[number, string][]} */
  const ticks = [[0.001, "0.1%"], [0.01, "1%"], [0.1, "10%"], [1, "100%"]];
  const { x, y, curve } = pen.axes(
    { from: 0, to: TANKS.length, ticks: TANKS.map(([, sunfish], i) => [i + 0.5, `${sunfish} sunfish`]), label: "" },
    { from: 0.001, to: 1, ticks, label: "Risk per extra mg", log: true },
    { left: 56, right: 338, top: 38, bottom: 184 },
  );
  pen.text("Price of growth", 2, 12, { bold: true });
  ["Food", "Growth", "Deaths"].forEach((words, i) => pen.text(words, 2, 212 + 15 * i, { size: 12, colour: "muted" }));
  TANKS.forEach(([pellets], i) => pen.text(`${pellets} mg`, x(i + 0.5), 212, { size: 12, align: "center", colour: "muted" }));
  if (state.over) curve([[0, CHUB.theta], [TANKS.length, CHUB.theta]], { stroke: "ink", dash: [5, 4] });
  state.nights.forEach((night, i) => {
    if (!night.ticks.length) return;
    /** @type {Point[]} */
    const trace = night.ticks.map(({ price }, tick) => [i + 0.1 + (0.8 * tick) / (HOURS * rules.TICKS_AN_HOUR), price]);
    curve(trace, { stroke: "blue", width: 3 });
    pen.text(signed(night.grown), x(i + 0.5), 227, { size: 12, align: "center", colour: "green", bold: true });
    pen.text(`${night.deaths.length} of ${SHOAL}`, x(i + 0.5), 242, { size: 12, align: "center", colour: "red", bold: true });
    const [when, price] = rows[i] ? [i + 0.5, rows[i].price_per_mg] : trace[trace.length - 1];
    pen.circle(x(when), y(price), 4.5, { fill: "blue", stroke: "paper" });
    // Keep the number clear of the trace, and of Skalski's line.
    const near = [price, ...trace.filter(([at]) => Math.abs(at - i - 0.5) < 0.25).map(([, each]) => each)];
    const [low, high] = [Math.min(...near), Math.min(1, Math.max(...near))];
    const below = high < 0.9 * CHUB.theta && high > 0.4 * CHUB.theta && low > 0.004 && state.over;
    pen.text(percent(price), x(i + 0.5), below ? y(low) + 14 : y(high) - 12, { align: "center", colour: "blue", bold: true, halo: true });
  });
  if (!state.nights[0].ticks.length) pen.text("Your choices will show here.", x(2), y(0.32), { align: "center", colour: "muted" });
  if (state.nights[0].ticks.length && !state.over) pen.text("line: hour by hour; dot: average", 338, 12, { size: 12, align: "right", colour: "muted" });
  if (!state.over) return;
  pen.line([[140, 12], [164, 12]], { stroke: "ink", dash: [5, 4] });
  pen.text(`Skalski's real chubs: ${percent(CHUB.theta)}`, 169, 12, { size: 12 });
}

/** @param {State} state */
function interval(state) {
  if (!state.waiting) return null;
  const [row, night] = [rules.trials(state)[state.nights.length - 2], rules.tonight(state)];
  const whose = row.player === "you" ? "your" : "the computer's";
  // At either end of the slider, a choice only sets a limit on the price.
  const limit = row.mean_effort > 0.99 ? ", or it may be higher" : row.mean_effort < 0.01 ? ", or it may be lower" : "";
  const change = night.offered > row.pellets_mg ? "twice the food" : night.sunfish > row.sunfish ? "a second sunfish" : "one sunfish fewer";
  // The tank has been restocked by now, and on a phone the chart is out of view.
  const rest = row.chubs_eaten < SHOAL ? `, and each survivor ${row.growth_mg < 0 ? "lost" : "gained"} ${Math.abs(row.growth_mg).toFixed(0)}\u00a0mg` : "";
  return `Sunfish ate ${row.chubs_eaten} of ${SHOAL}${rest}. One more mg would have added ${percent(row.price_per_mg)} to the risk of death: that is
    ${whose} price of growth${limit}. Next comes ${change}.`;
}

/** @param {State} state */
function ending(state) {
  if (!state.over) return null;
  const rows = rules.trials(state);
  const prices = rows.map((row) => row.price_per_mg);
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  const eaten = rows.reduce((sum, row) => sum + row.chubs_eaten, 0);
  const expected = rows.reduce((sum, row) => sum + SHOAL * row.chance_of_death, 0);
  const luck = `Of ${SHOAL * rows.length} chubs, ${eaten} ${eaten === 1 ? "was" : "were"} eaten; on average it would be ${expected.toFixed(0)}.`;
  const helped = state.nights.flatMap((night) => night.ticks.map((tick) => tick.byComputer));
  if (helped.every(Boolean)) {
    return `The computer hid more when there were more sunfish, to keep to Skalski's price for real year-old chubs: a ${percent(CHUB.theta)} risk of
      death for one more mg. ${luck}`;
  }
  const range = percent(low) === percent(high) ? percent(low) : `${percent(low)} to ${percent(high)}`;
  const bolder = prices.filter((price) => price > CHUB.theta).length;
  return `For one more mg, you ${helped.includes(true) ? "and the computer " : ""}accepted a risk of death of ${range}: bolder than Skalski's estimate for real
    chubs (${percent(CHUB.theta)}) on ${bolder} of ${rows.length} nights. ${luck}`;
}

/** @type {Game<State>} */
export default {
  title: "Feed or hide?",
  how: "Your six chubs must leave the shallows to grow, but sunfish hunt in the open. Set their feeding effort each night, and grow as much as you dare.",
  start: rules.start,
  step: rules.step,
  computer: rules.computer,
  next: rules.next,
  trials: rules.trials,
  interval,
  ending,
  controls: [
    {
      label: "Effort",
      min: 0,
      max: 100,
      step: 2,
      get: (state) => 100 * state.effort,
      set: (state, value) => void (state.effort = value / 100),
      words: (state) => `${Math.round(100 * state.effort)}%${state.effort === 0 ? ", hiding" : state.effort === 1 ? ", flat out" : ""}`,
    },
  ],
  panels: [
    { alt: "A tank. Chubs swim out from a block towards floating food, above sunfish. Two bars show their growth and their risk.", draw: drawTank },
    { alt: "A chart of the risk of death accepted for one more milligram on each night, with the growth and the chubs eaten.", draw: drawPrices },
  ],
  status(state) {
    const night = rules.tonight(state);
    if (state.waiting) return `Next: ${night.sunfish} sunfish, and ${SHOAL} new chubs`;
    return `${night.sunfish} sunfish · ${SHOAL - night.deaths.length} of ${SHOAL} alive · ${signed(night.grown)} each`;
  },
};
