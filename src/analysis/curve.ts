import { NOT_DETECTED } from '../engine/types.js';

const CURVE_POINTS = 200;

/** Cycles run, and the coverage after them in percent. */
export type Curve = (readonly [number, number])[];

/** `shares` add up to 1, and default to equal ones. Curves over the same number of cycles have the same cycles. */
export function coverageCurve(detectedAt: Int32Array, cycles: number, shares?: ArrayLike<number>): Curve {
  // Squares put most points early, where coverage moves.
  const marks = Array.from({ length: CURVE_POINTS + 1 }, (_, index) => Math.ceil(cycles * (index / CURVE_POINTS) ** 2));
  const detected = [...detectedAt.keys()].filter((fault) => detectedAt[fault] !== NOT_DETECTED);
  detected.sort((first, second) => detectedAt[first] - detectedAt[second]);
  let [next, covered] = [0, 0];
  return [...new Set(marks)].map((cycle) => {
    for (; next < detected.length && detectedAt[detected[next]] < cycle; next++) {
      covered += shares ? shares[detected[next]] : 1 / detectedAt.length;
    }
    return [cycle, Math.min(100, 100 * covered)];
  });
}
