// A flock feeds in three patches, and the player says when it leaves each (Holt and Kotler 1987, eqs. 1, 2 and 5).
// Where it simplifies: the birds leave together, and eat whatever they find, which in these patches is also the diet
// of eq. 7. As in the paper, numbers of prey fall smoothly, so there is no luck. The paper takes the habitat's average
// yield as given. Here it comes from the three patches, and from a flight whose length makes the best average the
// lesson's POOR. The other values of the model are the lesson's stand-ins.

/** @typedef {{patch: number, round: number, stay: number, flown: number, left: boolean, player: string}} Visit Times are in minutes. */
/** @typedef {{visits: Visit[], plan: number}} State `plan` is the stay after which the flock will leave unasked. */

// Each pair is for large and small grasshoppers.
export const ATTACK = [0.02, 0.02]; // per minute of search
export const HANDLING = [1, 1]; // minutes
export const ENERGY = [1, 0.5]; // kJ
export const PATCHES = [[40, 0], [0, 80], [40, 80]];
export const FLOCK = 4; // birds
export const FLIGHT = 9.42; // minutes from one patch to the next

export const ROUNDS = 2;
export const MINUTES_A_SECOND = 3;
// In minutes. The first forgives a double click, and the second ends an idle game.
export const [SHORTEST_STAY, LONGEST_STAY] = [1, 50];

/** @type {(values: number[]) => number} */
const sum = (values) => values.reduce((total, value) => total + value, 0);
/** @type {(prey: number[], each: number[]) => number} */
const weigh = (prey, each) => sum(prey.map((number, kind) => number * each[kind]));

/** Where a rising function passes 0, between 0 and `high`. @type {(rising: (x: number) => number, high: number) => number} */
function root(rising, high) {
  let low = 0;
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (rising(middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}

/** One bird's kJ a minute among these prey (eq. 5). @param {number[]} prey */
export function feedingRate(prey) {
  const found = prey.map((number, kind) => ATTACK[kind] * number);
  return weigh(found, ENERGY) / (1 + weigh(found, HANDLING));
}

/** The prey that outlast so many bird-minutes of search. @type {(patch: number, search: number) => number[]} */
const unfound = (patch, search) => PATCHES[patch].map((number, kind) => number * Math.exp(-ATTACK[kind] * search));
/** @type {(patch: number, prey: number[]) => number[]} */
const eaten = (patch, prey) => PATCHES[patch].map((number, kind) => number - prey[kind]);

/** The stay in which the flock searches for so long, and handles what it finds. @type {(patch: number, search: number) => number} */
export const stayFor = (patch, search) => (search + weigh(eaten(patch, unfound(patch, search)), HANDLING)) / FLOCK;

/** The prey that are left after a stay, which solves eq. 2. @type {(visit: {patch: number, stay: number}) => number[]} */
export const survivors = ({ patch, stay }) => unfound(patch, root((search) => stayFor(patch, search) - stay, FLOCK * stay));

/** One bird's kJ from a visit. @type {(visit: {patch: number, stay: number}) => number} */
const gain = (visit) => weigh(eaten(visit.patch, survivors(visit)), ENERGY) / FLOCK;

/** One bird's kJ a minute over some visits, each with its flight. @type {(visits: {patch: number, stay: number}[]) => number} */
export const average = (visits) => sum(visits.map(gain)) / sum(visits.map(({ stay }) => stay + FLIGHT));

/** The visits of a flock that leaves when its feeding falls to `rate`. @param {number} rate */
function leavingAt(rate) {
  return PATCHES.map((_, patch) => ({ patch, stay: stayFor(patch, root((search) => rate - feedingRate(unfound(patch, search)), 1000)) }));
}

// The marginal value theorem: the best rate at which to leave is the average that it brings about.
export const BEST_RATE = root((rate) => rate - average(leavingAt(rate)), 1);
export const BEST_VISITS = leavingAt(BEST_RATE);

/** @type {(round: number, patch: number) => Visit} */
const arrive = (round, patch) => ({ round, patch, stay: 0, flown: 0, left: false, player: "you" });

/** @returns {State} */
export const start = () => ({ visits: [arrive(1, 0)], plan: LONGEST_STAY });
/** @param {State} state */
export const current = ({ visits }) => visits[visits.length - 1];
/** @param {State} state */
export const visitsOf = (state, round = current(state).round) => state.visits.filter((visit) => visit.round === round);
/** @param {State} state */
export const roundIsOver = (state) => current(state).flown === FLIGHT;
/** @param {State} state */
export const isOver = (state) => roundIsOver(state) && current(state).round === ROUNDS;
/** @param {State} state */
export const next = (state) => void state.visits.push(arrive(current(state).round + 1, 0));

/** @param {State} state */
export function leave(state) {
  const visit = current(state);
  if (!visit.left && visit.stay >= SHORTEST_STAY) Object.assign(visit, { left: true, player: "you" });
}

/** The computer names its moment, so that it can leave part of the way through a step. @param {State} state */
export function computer(state) {
  state.plan = BEST_VISITS[current(state).patch].stay;
}

/** @type {(state: State, seconds: number, chance: unknown, byComputer: boolean) => void} */
export function step(state, seconds, _, byComputer) {
  const visit = current(state);
  let minutes = seconds * MINUTES_A_SECOND;
  if (!visit.left) {
    const feeding = Math.min(minutes, Math.max(state.plan - visit.stay, 0));
    Object.assign(visit, { stay: visit.stay + feeding, left: feeding < minutes, player: byComputer ? "computer" : "you" });
    minutes -= feeding;
  }
  const spare = visit.flown + minutes - FLIGHT;
  visit.flown = Math.min(visit.flown + minutes, FLIGHT);
  if (spare >= 0 && visit.patch + 1 < PATCHES.length) state.visits.push({ ...arrive(visit.round, visit.patch + 1), stay: spare });
  state.plan = LONGEST_STAY;
}

/** A row for each patch that the flock has left. @param {State} state */
export function trials({ visits }) {
  return visits.filter(({ left }) => left).map((visit) => {
    const [before, after] = [PATCHES[visit.patch], survivors(visit)];
    return {
      player: visit.player, round: visit.round, large_at_start: before[0], small_at_start: before[1],
      stay_min: visit.stay, flight_min: FLIGHT, large_left: after[0], small_left: after[1],
      gain_kj_per_bird: gain(visit), rate_on_leaving_kj_per_min: feedingRate(after),
    };
  });
}
