// A multipole sum in space, as a list of steps between charges, expansions and target points.
//
// expansion  as in solid.ts, with the scale of translations.ts. Two numbers stand before it: its radius, and the
//            distance from its centre within which the next expansion in the array takes its place.
// charges    x, y, z and q of each; the field is Σ q / r
// step       kind + 8·stage + 2²⁰·(the last order of a translation); where its source starts, and its target; the size
//            of its source, and of its target. That is a number of degrees, of charges or of points.

import { defineSpaceKernel } from "./kernel.js";
import { addAt, addBasis, HEADER, termCount } from "./solid.js";
import { norm, STRETCH, translate } from "./translations.js";

/** The kinds after the three translations: from an expansion to points, and from charges to an expansion or to points. */
export const EVALUATE = 3;
export const EXPAND = 4;
export const DIRECT = 5;
export const STEP_LENGTH = 5;
const STAGE_BITS = 0xffff8;
/** The bits of `wanted`. */
export const VALUES = 1;
export const GRADIENTS = 2;

/** Doubles that an expansion takes, with the two before it. */
export function expansionLength(degrees: number): number {
  return 2 + HEADER + termCount(degrees - 1);
}

const charge = /* @__PURE__ */ new Float64Array(7);

/** As `addMoments` of solid.ts, with the factorials scaled. */
function expand(
  charges: Float64Array,
  from: number,
  count: number,
  formed: Float64Array,
  to: number,
  degrees: number,
  table: Float64Array,
  work: Float64Array,
): void {
  work.fill(0, 0, termCount(degrees - 1));
  for (let p = 4 * from; p < 4 * (from + count); p += 4) {
    for (let k = 0; k < 3; k++) charge[k] = formed[to + 3] * (charges[p + k] - formed[to + k]);
    const inverse = formed[to + 5] ? 1 : 1 / (charge[0] ** 2 + charge[1] ** 2 + charge[2] ** 2);
    for (let k = 0; k < 3; k++) charge[k] *= STRETCH * STRETCH * inverse;
    charge[3] = formed[to + 3] * Math.sqrt(inverse) * charges[p + 3];
    addBasis(charge, degrees - 1, table, work, 0, 1);
  }
  for (let l = 0, slot = 0; l < degrees; l++)
    for (let p = 0; p < 2 * l + 2; p++, slot++)
      formed[to + HEADER + slot] += (p > 1 ? 2 : 1) * norm(l, p >> 1) ** 2 * work[slot];
}

/**
 * Runs the steps in order; each adds to its target. Steps of stage 0 read the expansions in `given`, and later ones
 * those in `formed`. Translations of one stage must not depend on each other. At each point a series ends one degree
 * after the power of its ratio falls below `precision`, and a charge at the point itself is left out. `work` is as
 * `translationWorkLength` says.
 */
export const runSteps = /* @__PURE__ */ defineSpaceKernel(
  "runSteps",
  ["in", "value", "value", "kept", "kept", "kept", "kept", "inout", "in", "value", "inout", "inout", "work"],
  (
    steps: Int32Array,
    count: number,
    precision: number,
    table: Float64Array,
    _factors: Float64Array,
    charges: Float64Array,
    given: Float64Array,
    formed: Float64Array,
    points: Float64Array,
    wanted: number,
    values: Float64Array,
    slopes: Float64Array,
    work: Float64Array,
  ): void => {
    for (let s = 0; s < STEP_LENGTH * count; s += STEP_LENGTH) {
      const kind = steps[s] & 7;
      const from = steps[s + 1];
      const to = steps[s + 2];
      const sourceSize = steps[s + 3];
      const targetSize = steps[s + 4];
      const source = steps[s] & STAGE_BITS ? formed : given;
      if (kind < EVALUATE) translate(kind, steps[s] >> 20, source, from, sourceSize, formed, to, targetSize, work);
      else if (kind === EXPAND) expand(charges, from, sourceSize, formed, to, targetSize, table, work);
      else if (kind === DIRECT)
        for (let i = to; i < to + targetSize; i++)
          sumCharges(charges, from, sourceSize, points, i, wanted, values, slopes);
      else {
        for (let i = to; i < to + targetSize; i++) {
          let square = 0;
          for (let k = 0; k < 3; k++) square += (points[3 * i + k] - source[from + k]) ** 2;
          const distance = Math.sqrt(square);
          const first = distance < source[from - 1] ? from + expansionLength(source[from + 4] + 1) : from;
          const ratio = Math.min(distance, source[from - 2]) / Math.max(distance, source[from - 2]);
          let degree = 0;
          for (let size = 1; degree < sourceSize - 1 && size > precision; size *= ratio) degree++;
          if (wanted & VALUES) addAt(source, first | 0, table, points, i, 0, values, degree);
          if (wanted & GRADIENTS) addAt(source, first | 0, table, points, i, 1, slopes, degree);
        }
      }
    }
  },
);

function sumCharges(
  charges: Float64Array,
  from: number,
  count: number,
  points: Float64Array,
  i: number,
  wanted: number,
  values: Float64Array,
  slopes: Float64Array,
): void {
  const x = points[3 * i];
  const y = points[3 * i + 1];
  const z = points[3 * i + 2];
  let sum = 0;
  let gx = 0;
  let gy = 0;
  let gz = 0;
  for (let p = 4 * from; p < 4 * (from + count); p += 4) {
    const rx = charges[p] - x;
    const ry = charges[p + 1] - y;
    const rz = charges[p + 2] - z;
    const square = rx * rx + ry * ry + rz * rz;
    const inverse = square === 0 ? 0 : 1 / Math.sqrt(square);
    const term = inverse * charges[p + 3];
    sum += term;
    if (wanted & GRADIENTS) {
      const cube = term * inverse * inverse;
      gx += cube * rx;
      gy += cube * ry;
      gz += cube * rz;
    }
  }
  if (wanted & VALUES) values[i] += sum;
  if (wanted & GRADIENTS) {
    slopes[3 * i] += gx;
    slopes[3 * i + 1] += gy;
    slopes[3 * i + 2] += gz;
  }
}
