// Seeded random numbers, so that a test or a still picture can repeat a game.

/** @typedef {ReturnType<typeof seeded>} Chance */

/** @param {number} seed Any whole number. */
export function seeded(seed) {
  // A Weyl sequence, scrambled by the last step of MurmurHash3. It lies within (0, 1).
  function uniform() {
    let bits = (seed = (seed + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }
  return {
    uniform,
    /** A waiting time with a mean of 1. */
    exponential: () => -Math.log(uniform()),
  };
}
