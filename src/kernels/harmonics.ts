// Real orthonormal spherical harmonics of degree below n, without the Condon–Shortley sign.
//
// coefficients  the one of degree l and order m is at l·(l + 1) + m; m < 0 is a sine
// table         P(l + 1) = a·cos θ·P(l) − b·P(l − 1). For each even m, and each k < n − m: a for (m + k, m) and for
//               (m + k + 1, m + 1), then b for the same two
// modes         [order m][cosine, sine][latitude], with the number of latitudes a multiple of 4
// packed        for each even m, each field and each k < n − m: the cosine coefficients of the same two harmonics as
//               in the table, then their sine coefficients

import { defineSpaceKernel } from "./kernel.js";

const Y00 = 0.28209479177387814;
/** Starting values below this are flushed to zero: they never grow to matter, and subnormal arithmetic is slow. */
const FLUSH = 1e-250;

/** The sectoral function of order m > 0 from the one before. */
function nextSectoral(previous: number, sine: number, m: number): number {
  const next = previous * sine * Math.sqrt(m === 1 ? 3 : (2 * m + 1) / (2 * m));
  return Math.abs(next) < FLUSH ? 0 : next;
}

function advanceSectorals(sectorals: Float64Array, sines: Float64Array, count: number, m: number): void {
  for (let i = 0; i < count; i++) sectorals[i] = m === 0 ? Y00 : nextSectoral(sectorals[i], sines[i], m);
}

/** Where order m starts in the table. */
export function orderStart(n: number, m: number): number {
  const pair = m >> 1;
  return 4 * pair * (n - pair + 1) + (m & 1);
}

/** The Fourier modes of order below `orders` at each latitude. `work` holds count + 8n doubles. O(n·orders·count). */
export const legendreSynthesis = /* @__PURE__ */ defineSpaceKernel(
  "legendreSynthesis",
  ["in", "value", "value", "kept", "in", "in", "value", "out", "work"],
  (
    coefficients: Float64Array,
    n: number,
    orders: number,
    table: Float64Array,
    cosines: Float64Array,
    sines: Float64Array,
    count: number,
    out: Float64Array,
    work: Float64Array,
  ): void => {
    for (let m = 0; m < orders; m++) {
      advanceSectorals(work, sines, count, m);
      for (let l = m, to = count; l < n; l++, to += 2) {
        work[to] = coefficients[l * (l + 1) + m];
        work[to + 1] = m === 0 ? 0 : coefficients[l * (l + 1) - m];
      }
      for (let i = 0; i < count; i += 2) {
        const x = cosines[i];
        const y = cosines[i + 1];
        let p = work[i];
        let q = work[i + 1];
        let pBefore = 0;
        let qBefore = 0;
        let pCos = 0;
        let pSin = 0;
        let qCos = 0;
        let qSin = 0;
        for (let k = count, term = orderStart(n, m); k < count + 2 * (n - m); k += 2, term += 4) {
          const c = work[k];
          const s = work[k + 1];
          const a = table[term];
          const b = table[term + 2];
          pCos += p * c;
          qCos += q * c;
          pSin += p * s;
          qSin += q * s;
          const pNext = a * x * p - b * pBefore;
          const qNext = a * y * q - b * qBefore;
          pBefore = p;
          qBefore = q;
          p = pNext;
          q = qNext;
        }
        out[2 * m * count + i] = pCos;
        out[2 * m * count + i + 1] = qCos;
        out[(2 * m + 1) * count + i] = pSin;
        out[(2 * m + 1) * count + i + 1] = qSin;
      }
    }
  },
);

/** The transpose of the synthesis, for modes that carry their weights. `work` holds 3·count doubles. O(n·orders·count). */
export const legendreAnalysis = /* @__PURE__ */ defineSpaceKernel(
  "legendreAnalysis",
  ["in", "value", "value", "kept", "in", "in", "value", "out", "work"],
  (
    modes: Float64Array,
    n: number,
    orders: number,
    table: Float64Array,
    cosines: Float64Array,
    sines: Float64Array,
    count: number,
    out: Float64Array,
    work: Float64Array,
  ): void => {
    out.fill(0, 0, n * n);
    for (let m = 0; m < orders; m++) {
      advanceSectorals(work, sines, count, m);
      work.copyWithin(count, 0, count).fill(0, 2 * count, 3 * count);
      // Two degrees to a sweep over the latitudes.
      for (let l = m, term = orderStart(n, m); l < n; l += 2, term += 8) {
        const second = l + 1 < n ? term + 4 : term;
        const a0 = table[term];
        const b0 = table[term + 2];
        const a1 = table[second];
        const b1 = table[second + 2];
        let cos0 = 0;
        let sin0 = 0;
        let cos1 = 0;
        let sin1 = 0;
        for (let i = 0, mode = 2 * m * count; i < count; i++, mode++) {
          const x = cosines[i];
          const c = modes[mode];
          const s = modes[mode + count];
          const p0 = work[count + i];
          const p1 = a0 * x * p0 - b0 * work[2 * count + i];
          cos0 += p0 * c;
          sin0 += p0 * s;
          cos1 += p1 * c;
          sin1 += p1 * s;
          work[2 * count + i] = p1;
          work[count + i] = a1 * x * p1 - b1 * p0;
        }
        // The sine goes first: at order 0 the cosine takes its slot.
        out[l * (l + 1) - m] = sin0;
        out[l * (l + 1) + m] = cos0;
        if (l + 1 === n) break;
        out[(l + 1) * (l + 2) - m] = sin1;
        out[(l + 1) * (l + 2) + m] = cos1;
      }
    }
  },
);

/** Several packed fields at unit vectors: `out` is [direction][field]. `work` holds 4n doubles. O(n·orders) each. */
export const evaluateHarmonics = /* @__PURE__ */ defineSpaceKernel(
  "evaluateHarmonics",
  ["kept", "value", "value", "value", "kept", "in", "value", "out", "work"],
  (
    packed: Float64Array,
    n: number,
    orders: number,
    fields: number,
    table: Float64Array,
    directions: Float64Array,
    count: number,
    out: Float64Array,
    work: Float64Array,
  ): void => {
    out.fill(0, 0, count * fields);
    for (let i = 0; i < count; i++) {
      const dx = directions[3 * i];
      const dy = directions[3 * i + 1];
      const x = directions[3 * i + 2];
      const sine = Math.sqrt(dx * dx + dy * dy);
      const stepCos = sine > 0 ? dx / sine : 1;
      const stepSin = sine > 0 ? dy / sine : 0;
      let evenCos = 1;
      let evenSin = 0;
      let start = Y00;
      let term = 0;
      let coefficient = 0;
      for (let m = 0; m < orders; m += 2) {
        const end = 2 * (n - m);
        let p = start;
        let q = nextSectoral(p, sine, m + 1);
        start = nextSectoral(q, sine, m + 2);
        for (let k = 0, pBefore = 0, qBefore = 0; k < end; k += 2, term += 4) {
          work[k] = p;
          work[k + 1] = q;
          const pNext = table[term] * x * p - table[term + 2] * pBefore;
          const qNext = table[term + 1] * x * q - table[term + 3] * qBefore;
          pBefore = p;
          qBefore = q;
          p = pNext;
          q = qNext;
        }
        const oddCos = evenCos * stepCos - evenSin * stepSin;
        const oddSin = evenCos * stepSin + evenSin * stepCos;
        for (let field = 0; field < fields; field++) {
          let pCos = 0;
          let qCos = 0;
          let pSin = 0;
          let qSin = 0;
          for (let k = 0; k < end; k += 2, coefficient += 4) {
            pCos += work[k] * packed[coefficient];
            qCos += work[k + 1] * packed[coefficient + 1];
            pSin += work[k] * packed[coefficient + 2];
            qSin += work[k + 1] * packed[coefficient + 3];
          }
          out[i * fields + field] += pCos * evenCos + pSin * evenSin + (qCos * oddCos + qSin * oddSin);
        }
        evenCos = oddCos * stepCos - oddSin * stepSin;
        evenSin = oddCos * stepSin + oddSin * stepCos;
      }
    }
  },
);
