// Two raccoons search one wood (the paper's eq. 3). The player divides one's search at will, and the rival's follows the nests.
//
// Simpler than the paper: a raided nest is replaced at once and no one breeds, so eqs. 1 and 2 drop out, and neither raccoon
// takes from the other. As in the paper, nothing is left to chance. Its time has no unit: the week and the numbers of nests are ours.

/** @typedef {{ground: number, shrub: number}} Layers */
/**
 * A raccoon's week so far.
 * @typedef {object} Tally
 * @property {Layers} found Nests.
 * @property {number} cost Of searching, in nests.
 * @property {number} inShrubs Time spent searching them.
 * @property {number | null} pace The latest net return, in nests a week.
 */
/**
 * @typedef {object} State
 * @property {number} week From 0.
 * @property {number} time Into this week.
 * @property {number} share Of the player's search, in the shrubs: 1 - p.
 * @property {Tally} player
 * @property {Tally} rival
 * @property {{shrubNests: number, player: Tally, rival: Tally, byComputer: boolean}[]} weeks Those that are over.
 * @property {number} computerTime How much of this week the computer has played.
 * @property {{you: boolean, computer: boolean}} played Who has had a hand in the game.
 */

// The values of the paper's Fig. 1, but with the lesson's mu_g, which is a tenth of the printed one.
export const RACCOON = {
  alpha_g: 1.5, alpha_s: 1, // search biases, without units
  mu_g: 0.012, mu_s: 0.009, // risk to a nest, per unit time
  gamma_g: 0.1, gamma_s: 0.2, // costs, in nests per unit time
  e: 0.1, // raccoons born per nest
  m: 0.01, // deaths, per unit time
};
export const GROUND_NESTS = 20;
export const SHRUB_NESTS = [0, 10, 20, 30, 40, 50]; // in each week
export const WEEK = 100; // units of time
export const WEEK_SECONDS = 10;
/** The net nests in a week at which births just match deaths. */
export const NEED = (WEEK * RACCOON.m) / RACCOON.e;

/** @type {() => Tally} */
const emptyTally = () => ({ found: { ground: 0, shrub: 0 }, cost: 0, inShrubs: 0, pace: null });

/** @type {() => State} */
export const start = () => ({
  week: 0, time: 0, share: 0.5, player: emptyTally(), rival: emptyTally(),
  weeks: [], computerTime: 0, played: { you: false, computer: false },
});

/** The share of its search that the paper's predator gives to the shrubs. @type {(shrubNests: number) => number} */
export function rivalShare(shrubNests) {
  const [ground, shrub] = [RACCOON.alpha_g * GROUND_NESTS, RACCOON.alpha_s * shrubNests];
  return shrub / (ground + shrub);
}

/** Nests found, less the cost of finding them. @type {(tally: Tally) => number} */
export const gain = ({ found, cost }) => found.ground + found.shrub - cost;

/** Search for a time, with a share of it in the shrubs. @type {(tally: Tally, shrubNests: number, share: number, time: number) => Tally} */
function search(tally, shrubNests, share, time) {
  const ground = (1 - share) * RACCOON.mu_g * GROUND_NESTS;
  const shrub = share * RACCOON.mu_s * shrubNests;
  const cost = (1 - share) * RACCOON.gamma_g + share * RACCOON.gamma_s;
  return {
    found: { ground: tally.found.ground + ground * time, shrub: tally.found.shrub + shrub * time },
    cost: tally.cost + cost * time,
    inShrubs: tally.inShrubs + share * time,
    pace: (ground + shrub - cost) * WEEK,
  };
}

/** The gain from a whole week at one share. @type {(shrubNests: number, share: number) => number} */
export const weekGain = (shrubNests, share) => gain(search(emptyTally(), shrubNests, share, WEEK));

/** The gain is a straight line in the share, so the best is all or nothing. @type {(shrubNests: number) => number} */
export const bestShare = (shrubNests) => (weekGain(shrubNests, 1) > weekGain(shrubNests, 0) ? 1 : 0);

/** @type {(shrubNests: number) => number} */
export const bestGain = (shrubNests) => weekGain(shrubNests, bestShare(shrubNests));

/** @type {(state: State) => boolean} */
export const weekIsOver = (state) => state.weeks.length > state.week;

/** @type {(state: State) => boolean} */
export const isOver = (state) => state.weeks.length === SHRUB_NESTS.length;

/** @type {(state: State, seconds: number, chance: unknown, byComputer: boolean) => void} */
export function step(state, seconds, chance, byComputer) {
  const shrubNests = SHRUB_NESTS[state.week];
  const left = WEEK - state.time;
  const time = Math.min((seconds * WEEK) / WEEK_SECONDS, left);
  state.player = search(state.player, shrubNests, state.share, time);
  state.rival = search(state.rival, shrubNests, rivalShare(shrubNests), time);
  state.time += time;
  state.played[byComputer ? "computer" : "you"] = true;
  if (byComputer) state.computerTime += time;
  if (time === left) state.weeks.push({ shrubNests, player: state.player, rival: state.rival, byComputer: state.computerTime > WEEK / 2 });
}

/** @type {(state: State) => void} */
export function next(state) {
  Object.assign(state, { week: state.week + 1, time: 0, computerTime: 0, player: emptyTally(), rival: emptyTally() });
}

/** The computer is the paper's switching predator. @type {(state: State) => void} */
export function computer(state) {
  state.share = bestShare(SHRUB_NESTS[state.week]);
}

/** A row for each week, under the name of whoever played most of it. @param {State} state */
export function trials(state) {
  return state.weeks.map(({ shrubNests, player, rival, byComputer }, week) => ({
    week: week + 1,
    player: byComputer ? "computer" : "you",
    ground_nests: GROUND_NESTS,
    shrub_nests: shrubNests,
    search_in_shrubs_percent: (100 * player.inShrubs) / WEEK,
    found_on_ground_nests: player.found.ground,
    found_in_shrubs_nests: player.found.shrub,
    cost_nests: player.cost,
    gain_nests: gain(player),
    rival_search_in_shrubs_percent: (100 * rival.inShrubs) / WEEK,
    rival_gain_nests: gain(rival),
    best_gain_nests: bestGain(shrubNests),
  }));
}
