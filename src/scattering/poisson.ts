// Poisson's formula for the unit ball (Carvalho, Khatri and Kim 2020, section 7), summed as a series of solid
// harmonics:
//
//   u(rΩ) = (1/4π) ∫ (1 − r²) / |rΩ − Ω′|³ f(Ω′) dΩ′ = Σ c_lm r^l Y_lm(Ω).
//
// The Y_lm are those of kernels/harmonics.ts. With its a and b, Q_l = r^l P_l^m obeys Q_{l+1} = a z Q_l − b r² Q_{l−1},
// from the sectoral term Q_m, which is a constant times (x² + y²)^(m/2). So nothing is divided by r.

import { orderStart } from "../kernels/harmonics.js";
import { degreeCount, degreeSizes, orderCount, recurrenceTable, ROOT_FOUR_PI } from "../numerics/harmonics.js";
import { EPSILON } from "../numerics/vectors.js";

/** Starting values below this never grow to matter, and subnormal arithmetic is slow. */
const UNDERFLOW = 1e-280;
/** A point whose r² is within this of 1 is on the sphere. */
const ON_SPHERE = 8 * EPSILON;

/** The coefficients in the layout of the recurrence table: cosines where it has a, and sines where it has b. */
function packByOrder(series: Float64Array, n: number, orders: number): Float64Array {
  const packed = new Float64Array(orderStart(n, orders + (orders & 1)));
  for (let m = 0; m < orders; m++) {
    for (let l = m, slot = orderStart(n, m); l < n; l++, slot += 4) {
      packed[slot] = series[l * (l + 1) + m];
      if (m > 0) packed[slot + 2] = series[l * (l + 1) - m];
    }
  }
  return packed;
}

/** How many degrees matter at the radius r, given a bound on each at r = 1. */
function degreesAt(bounds: Float64Array, r: number): number {
  let count = 1;
  for (let l = 0, power = 1, largestTerm = 0; l < bounds.length && power > UNDERFLOW; l++, power *= r) {
    const term = power * bounds[l];
    if (term > largestTerm) largestTerm = term;
    if (term > (EPSILON / 16) * largestTerm) count = l + 1;
  }
  return count;
}

/** The harmonic function in the unit ball with the given series on the sphere; NaN outside. O(n²) a point at most. */
export function harmonicExtension(series: Float64Array): (x: number, y: number, z: number) => number {
  const n = degreeCount(series);
  const orders = orderCount(series);
  const table = recurrenceTable(n);
  const packed = packByOrder(series, n, orders);
  const bounds = degreeSizes(series).map((size, l) => size * Math.sqrt(2 * l + 1));
  const sectoralRatios = Float64Array.from({ length: orders + 1 }, (_, m) =>
    Math.sqrt(m ? (2 * m + 3) / (2 * m + 2) : 3),
  );

  return (x, y, z) => {
    const radiusSquared = x * x + y * y + z * z;
    if (!(radiusSquared <= 1 + ON_SPHERE)) return NaN;
    const square = Math.min(1, radiusSquared);
    const degrees = degreesAt(bounds, Math.sqrt(square));
    const axisDistance = Math.sqrt(x * x + y * y);
    const cosPhi = axisDistance > 0 ? x / axisDistance : 1;
    const sinPhi = axisDistance > 0 ? y / axisDistance : 0;
    let total = 0;
    // Two orders to a sweep, m and m + 1, so that each recurrence runs while the other waits.
    for (
      let m = 0, cos = 1, sin = 0, sectoral = 1 / ROOT_FOUR_PI;
      m < orders && m < degrees && sectoral > UNDERFLOW;
      m += 2
    ) {
      let even = sectoral;
      let odd = even * axisDistance * sectoralRatios[m];
      sectoral = odd * axisDistance * sectoralRatios[m + 1];
      let evenCosine = 0;
      let evenSine = 0;
      let oddCosine = 0;
      let oddSine = 0;
      for (let k = orderStart(n, m), end = k + 4 * (degrees - m), evenLast = 0, oddLast = 0; k < end; k += 4) {
        evenCosine += even * packed[k];
        oddCosine += odd * packed[k + 1];
        evenSine += even * packed[k + 2];
        oddSine += odd * packed[k + 3];
        const evenNext = table[k] * z * even - table[k + 2] * square * evenLast;
        const oddNext = table[k + 1] * z * odd - table[k + 3] * square * oddLast;
        evenLast = even;
        oddLast = odd;
        even = evenNext;
        odd = oddNext;
      }
      const nextCos = cos * cosPhi - sin * sinPhi;
      const nextSin = cos * sinPhi + sin * cosPhi;
      total += evenCosine * cos + evenSine * sin + oddCosine * nextCos + oddSine * nextSin;
      cos = nextCos * cosPhi - nextSin * sinPhi;
      sin = nextCos * sinPhi + nextSin * cosPhi;
    }
    return total;
  };
}
