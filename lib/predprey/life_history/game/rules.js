// Three shoals of the lesson's habitat fish live by the player's choices, in a stable population (r = 0).
// Skalski gives no numbers, so these are the lesson's stand-ins. The game leaves out the margin, where a fish could both
// grow and breed, and so needs no constraint. A shoal is in one place for a whole week, and never leaves the nest.
// Within a week, growth and the risk of death are exact.

/** @import {Chance} from "../../book/game/chance.js" */
/** @typedef {keyof typeof PLACES} Place */
/** Where the fish were as they grew to a size, and how many then lived. @typedef {{place: Place, size: number, alive: number}} Mark */
/** @typedef {ReturnType<typeof hatch>} Shoal */
/** @typedef {ReturnType<typeof start>} State */

// Each year, a fish of s grams gains growth × √s grams and has births × s young. Its mortality is risk + small / √s.
export const PLACES = {
  weeds: { growth: 3, births: 0, risk: 0.45, small: 0 },
  open: { growth: 6, births: 0, risk: 0.5, small: 1.2 },
  nest: { growth: 0, births: 0.08, risk: 0.6, small: 0 },
};
export const NEWBORN = 1; // grams
export const FISH = 100;
export const SHOALS = 3;
export const REPLAYS = 40;
export const WEEK = 1 / 52; // years
// A week lasts longer than a step, so the computer chooses once a week at any frame rate.
const SECONDS_A_WEEK = 0.07;
// Time runs faster in the nest, and beyond a size in grams that few reach.
const [HURRY, HUGE] = [4, 200];

/** Growth in grams, births and mortality, each per year. @type {(place: Place, size: number) => {g: number, b: number, mu: number}} */
export function rates(place, size) {
  const { growth, births, risk, small } = PLACES[place];
  return { g: growth * Math.sqrt(size), b: births * size, mu: risk + small / Math.sqrt(size) };
}

/**
 * The risk for each gram, summed between two sizes. The chance of surviving is exp(−this).
 * @type {(place: Place, from: number, to: number) => number}
 */
function riskOfGrowing(place, from, to) {
  const { growth, risk, small } = PLACES[place];
  return (2 * risk * (Math.sqrt(to) - Math.sqrt(from)) + small * Math.log(to / from)) / growth;
}

/** The young that a shoal can expect, if it nests at this size after running this risk. @type {(size: number, risk: number) => number} */
function expected(size, risk) {
  const { b, mu } = rates("nest", size);
  return (FISH * Math.exp(-risk) * b) / mu;
}

/** @type {(mean: number, chance: Chance) => number} */
function poisson(mean, chance) {
  let count = 0;
  while ((mean -= chance.exponential()) > 0) count++;
  return count;
}

/** The size at which the risk for each gram becomes less in open water than in the weeds. */
const leaveAt = (PLACES.open.small / ((PLACES.weeds.risk * PLACES.open.growth) / PLACES.weeds.growth - PLACES.open.risk)) ** 2;
/** A gram more adds 1/size to a nester's young. This is the size at which it risks as much. @type {(place: Place) => number} */
const nestAt = (place) => ((PLACES[place].growth - PLACES[place].small) / PLACES[place].risk) ** 2;

/** The risk of growing to a size, by the best rule. @type {(size: number) => number} */
const leastRisk = (size) => riskOfGrowing("weeds", NEWBORN, Math.min(size, leaveAt)) + riskOfGrowing("open", leaveAt, Math.max(size, leaveAt));
export const BEST = {
  leaveAt,
  size: nestAt("open"),
  average: expected(nestAt("open"), leastRisk(nestAt("open"))),
  /** @type {Mark[]} */
  marks: Array.from({ length: 101 }, (_, i) => NEWBORN * (nestAt("open") / NEWBORN) ** (i / 100)).map((size) => ({
    place: size > leaveAt ? "open" : "weeds",
    size,
    alive: FISH * Math.exp(-leastRisk(size)),
  })),
};

/** The young of more shoals that nest at this size, after running this risk. @type {(size: number, risk: number, chance: Chance) => number[]} */
function replay(size, risk, chance) {
  const { b, mu } = rates("nest", size);
  return Array.from({ length: REPLAYS }, () => {
    let years = 0;
    for (let i = 0; i < FISH; i++) years += Math.max(0, chance.exponential() - risk) / mu;
    return poisson(b * years, chance);
  });
}

/** @param {Chance} chance */
function hatch(chance) {
  return {
    // A fish dies when the risk that the shoal has run passes its luck.
    fish: Array.from({ length: FISH }, () => ({ luck: chance.exponential(), diedAt: Infinity })),
    place: /** @type {Place} */ ("weeds"),
    from: /** @type {Place} */ ("weeds"),
    movedAt: 0, seconds: 0, due: 0, // seconds of play, as is diedAt
    size: NEWBORN, alive: FISH, risk: 0, young: 0, nesters: 0, average: 0,
    weeks: { weeds: 0, open: 0, nest: 0 },
    marks: /** @type {Mark[]} */ ([{ place: "weeds", size: NEWBORN, alive: FISH }]),
    replays: /** @type {number[]} */ (Array(REPLAYS).fill(0)),
    byComputer: false,
  };
}

/** @param {Chance} chance */
export function start(chance) {
  return { shoals: [hatch(chance)], bestReplays: replay(BEST.size, leastRisk(BEST.size), chance) };
}

/** @type {(state: State) => Shoal} */
export const current = (state) => state.shoals[state.shoals.length - 1];
/** @type {(state: State) => boolean} */
export const over = (state) => state.shoals.length === SHOALS && !current(state).alive;
/** @type {(state: State, chance: Chance) => void} */
export const next = (state, chance) => void state.shoals.push(hatch(chance));
/** @type {(shoal: Shoal) => boolean} */
export const hurried = (shoal) => shoal.place === "nest" || shoal.size > HUGE;

/** @type {(state: State, place: Place) => void} */
export function choose(state, place) {
  const shoal = current(state);
  if (shoal.place !== "nest" && shoal.place !== place) Object.assign(shoal, { place, from: shoal.place, movedAt: shoal.seconds });
}

/** @type {(shoal: Shoal, chance: Chance) => void} */
function liveAWeek(shoal, chance) {
  const { place, size, risk, fish } = shoal;
  if (place === "nest") {
    if (!shoal.weeks.nest) Object.assign(shoal, { nesters: shoal.alive, average: expected(size, risk), replays: replay(size, risk, chance) });
    const { b, mu } = rates(place, size);
    const years = fish.reduce((sum, { luck }) => sum + Math.min(Math.max(0, luck - risk) / mu, WEEK), 0);
    shoal.young += poisson(b * years, chance);
    shoal.risk += mu * WEEK;
  } else {
    shoal.size = (Math.sqrt(size) + (PLACES[place].growth * WEEK) / 2) ** 2;
    shoal.risk += riskOfGrowing(place, size, shoal.size);
  }
  for (const one of fish) if (one.luck <= shoal.risk) one.diedAt = Math.min(one.diedAt, shoal.seconds);
  shoal.alive = fish.filter(({ luck }) => luck > shoal.risk).length;
  shoal.weeks[place]++;
  if (place !== "nest") shoal.marks.push({ place, size: shoal.size, alive: shoal.alive });
}

/** @type {(state: State, seconds: number, chance: Chance, byComputer: boolean) => void} */
export function step(state, seconds, chance, byComputer) {
  const shoal = current(state);
  if (!shoal.weeks.nest) shoal.byComputer ||= byComputer;
  shoal.seconds += seconds;
  shoal.due += seconds * (hurried(shoal) ? HURRY : 1);
  for (; shoal.due >= SECONDS_A_WEEK && shoal.alive; shoal.due -= SECONDS_A_WEEK) liveAWeek(shoal, chance);
}

/** It tries the least risk, the fastest growth, and then the least risk for each gram. @type {(state: State) => void} */
export function computer(state) {
  const { size } = current(state);
  /** @type {Place[]} */
  const rules = ["weeds", "open", size < leaveAt ? "weeds" : "open"];
  const place = rules[state.shoals.length - 1];
  choose(state, size < nestAt(place) ? place : "nest");
}

/** A row for each shoal that has died out. @type {(state: State) => Record<string, string | number>[]} */
export const trials = (state) =>
  state.shoals.filter(({ alive }) => !alive).map((shoal, i) => ({
    shoal: i + 1,
    player: shoal.byComputer ? "computer" : "you",
    newborns: FISH,
    years_in_weeds: shoal.weeks.weeds * WEEK,
    years_in_open: shoal.weeks.open * WEEK,
    final_size_g: shoal.size,
    nesters: shoal.nesters,
    young: shoal.young,
    expected_young: shoal.average,
  }));
