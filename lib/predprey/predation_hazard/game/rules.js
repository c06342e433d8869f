// Four nights in a tank, after Experiment 1 of Skalski (2001), chapter 3. The equations are those of model.py.
//
// Where it differs: the player sets one effort for the whole shoal, and may let it shrink. Whole chubs die, each by its own luck,
// where his eq. 5 loses fractions of one and his eq. 6 allows one death for each sunfish. And a price is read straight from the
// effort, as the slope of mortality on growth, where he had to fit it to the morning's counts.

/** @import {Chance} from "../../book/game/chance.js" */
/**
 * @typedef {object} Night
 * @property {number} offered Pellets at dusk, in mg.
 * @property {number} sunfish
 * @property {number} pellets Those left, in mg.
 * @property {number} grown By each living chub, in mg.
 * @property {number} hazard Mortality, summed over the hours.
 * @property {number[]} luck The hazard at which each chub dies.
 * @property {{chub: number, hour: number, effort: number}[]} deaths
 * @property {{effort: number, price: number, byComputer: boolean}[]} ticks
 */
/** @typedef {{effort: number, nights: Night[], seconds: number, waiting: boolean, over: boolean}} State */

export const CHUB = {
  size: 2120, // mg
  k: 0.455, // share of food that becomes body
  omega: 0.005, // upkeep, per day
  theta: 0.0297, // price of growth, per mg. These four are Skalski's, for yearlings.
  a: 0.15, // capture rate, per hour
  h: 0.2, // handling time, hours per mg
  alpha: 0.05, // a sunfish's capture rate, per hour. These three are the lesson's stand-ins.
};
export const SHOAL = 6;
export const HOURS = 10;
// Four of his treatments: mg of pellets, and sunfish.
export const TANKS = [[300, 1], [300, 2], [600, 2], [600, 1]];
// An hour passes in a second, in ticks of one length, so that the frame rate cannot matter.
export const TICKS_AN_HOUR = 50;
const MORNING_SECONDS = 1.5;

const { size, k, omega, theta, a, h, alpha } = CHUB;
const UPKEEP = (omega / 24) * size;

/** In mg an hour (his eq. 2). @type {(effort: number, pellets: number) => number} */
const feeding = (effort, pellets) => (a * effort * pellets) / (1 + a * effort * h * pellets);

/** In mg an hour. @type {(effort: number, pellets: number) => number} */
export const growth = (effort, pellets) => k * feeding(effort, pellets) - UPKEEP;

/** Per hour (his eq. 3). @type {(effort: number, sunfish: number) => number} */
export const mortality = (effort, sunfish) => alpha * effort * sunfish;

/** The extra mortality for each extra mg, at this effort. @type {(effort: number, night: Night) => number} */
const price = (effort, { pellets, sunfish }) => (alpha * sunfish * (1 + a * effort * h * pellets) ** 2) / (k * a * pellets);

/** @type {(state: State) => Night} */
export const tonight = (state) => state.nights[state.nights.length - 1];

/** @type {(night: Night) => number} */
export const hour = (night) => night.ticks.length / TICKS_AN_HOUR;

/** @type {(index: number, chance: Chance) => Night} */
function dusk(index, chance) {
  const [offered, sunfish] = TANKS[index];
  const luck = Array.from({ length: SHOAL }, () => chance.exponential());
  return { offered, sunfish, pellets: offered, grown: 0, hazard: 0, luck, deaths: [], ticks: [] };
}

/** @type {(chance: Chance) => State} */
export const start = (chance) => ({ effort: 0.5, nights: [dusk(0, chance)], seconds: 0, waiting: false, over: false });

/** His Model 4, at his price. It eats at least its upkeep, and in these tanks never needs full effort. @param {State} state */
export function computer(state) {
  const { pellets, sunfish } = tonight(state);
  const best = (Math.sqrt((k * theta * a * pellets) / (alpha * sunfish)) - 1) / (a * h * pellets);
  state.effort = Math.max(best, UPKEEP / (a * pellets * (k - UPKEEP * h)));
}

/** One tick of his eq. 5, by the midpoint rule. @type {(night: Night, effort: number, byComputer: boolean) => void} */
function tick(night, effort, byComputer) {
  const [hours, alive] = [1 / TICKS_AN_HOUR, SHOAL - night.deaths.length];
  night.ticks.push({ effort, price: price(effort, night), byComputer });
  const midway = night.pellets - (alive * feeding(effort, night.pellets) * hours) / 2;
  night.pellets -= alive * feeding(effort, midway) * hours;
  night.grown += growth(effort, midway) * hours;
  const before = night.hazard;
  night.hazard += mortality(effort, night.sunfish) * hours;
  night.luck.forEach((limit, chub) => {
    if (before < limit && limit <= night.hazard) night.deaths.push({ chub, hour: hour(night), effort });
  });
}

/** With no chubs left, there is no one to choose. @type {(night: Night) => boolean} */
export const isDone = (night) => hour(night) >= HOURS || night.deaths.length === SHOAL;

/** @type {(state: State, seconds: number, chance: Chance, byComputer: boolean) => void} */
export function step(state, seconds, chance, byComputer) {
  const night = tonight(state);
  state.seconds += seconds;
  while (!isDone(night) && hour(night) < state.seconds) {
    if (byComputer) computer(state);
    tick(night, state.effort, byComputer);
  }
  if (state.seconds < hour(night) + MORNING_SECONDS) return;
  if (state.nights.length === TANKS.length) state.over = true;
  // The next tank is in view while the player decides.
  else Object.assign(state, { nights: [...state.nights, dusk(state.nights.length, chance)], seconds: 0, waiting: true });
}

/** @param {State} state */
export function next(state) {
  state.waiting = false;
}

/** @type {(values: number[]) => number} */
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** A row for each finished night. Its price is a geometric mean over the night. @param {State} state */
export const trials = (state) =>
  state.nights.filter(isDone).map((night, index) => ({
    night: index + 1,
    player: night.ticks.filter((each) => each.byComputer).length > night.ticks.length / 2 ? "computer" : "you",
    pellets_mg: night.offered,
    sunfish: night.sunfish,
    chubs: SHOAL,
    hours: hour(night),
    mean_effort: mean(night.ticks.map((each) => each.effort)),
    pellets_eaten_mg: night.offered - night.pellets,
    chubs_eaten: night.deaths.length,
    growth_mg: night.grown,
    chance_of_death: 1 - Math.exp(-night.hazard),
    price_per_mg: Math.exp(mean(night.ticks.map((each) => Math.log(each.price)))),
  }));
