// An order of points in space in which neighbours in the list are neighbours in space.

const BITS = 5;
const CELLS = 1 << BITS;

/** The points' indices along Morton's curve through their bounding box. Points that are not finite go anywhere. O(n). */
export function nearbyOrder(points: Float64Array): Uint32Array {
  const count = points.length / 3;
  const keys = new Uint16Array(count);
  for (let k = 0; k < 3; k++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = k; i < points.length; i += 3) {
      if (points[i] < low) low = points[i];
      if (points[i] > high) high = points[i];
    }
    for (let i = 0; i < count; i++) {
      const cell = Math.min(CELLS - 1, (CELLS * (points[3 * i + k] - low)) / (high - low));
      for (let bit = 0; bit < BITS; bit++) keys[i] |= ((cell >> bit) & 1) << (3 * bit + k);
    }
  }
  const starts = new Uint32Array(CELLS ** 3 + 1);
  for (const key of keys) starts[key + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const order = new Uint32Array(count);
  keys.forEach((key, i) => (order[starts[key]++] = i));
  return order;
}

/** The points with these indices. */
export function gatherPoints(points: Float64Array, indices: Uint32Array): Float64Array {
  const out = new Float64Array(3 * indices.length);
  for (let j = 0; j < indices.length; j++) for (let k = 0; k < 3; k++) out[3 * j + k] = points[3 * indices[j] + k];
  return out;
}

/** Puts the results for the points with these indices in their places in `out`. */
export function scatterResults(results: Float64Array, indices: Uint32Array, out: Float64Array): void {
  const components = results.length / indices.length;
  for (let j = 0; j < indices.length; j++)
    for (let k = 0; k < components; k++) out[components * indices[j] + k] = results[components * j + k];
}

/** The indices of some points, sorted into the eight octants about a centre, with x as the lowest bit. */
export function byOctant(points: Float64Array, indices: Uint32Array, [x, y, z]: readonly number[]): Uint32Array[] {
  const octants = new Uint8Array(indices.length);
  const ends = new Uint32Array(9);
  for (let j = 0; j < indices.length; j++) {
    const p = 3 * indices[j];
    ends[1 + (octants[j] = +(points[p] >= x) + 2 * +(points[p + 1] >= y) + 4 * +(points[p + 2] >= z))]++;
  }
  for (let k = 1; k < 8; k++) ends[k] += ends[k - 1];
  const sorted = new Uint32Array(indices.length);
  for (let j = 0; j < indices.length; j++) sorted[ends[octants[j]]++] = indices[j];
  return Array.from({ length: 8 }, (_, k) => sorted.subarray(k && ends[k - 1], ends[k]));
}
