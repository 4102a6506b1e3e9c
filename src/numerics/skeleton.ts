// A fast approximate inverse by recursive skeletons (Martinsson and Rokhlin, J. Comput. Phys. 205, 2005), in the form
// of scattering matrices, which lets a group keep different numbers of rows and of columns.
//
// Seen from outside, a group of unknowns acts through a few of its columns, with strengths q, and feels the rest
// through a few of its rows, as the values φ there. Its own equations tie the two together: q = q₀ − Sφ, where q₀
// comes from the right side. Neighbouring groups are joined and reduced again, until one is left.

import { interpolateVectors, invertMatrix } from "../kernels/dense.js";
import { workspace } from "../kernels/kernel.js";
import { dotAt, matrixProduct } from "../kernels/matrix.js";
import type { LinearMap } from "./gmres.js";

/** Some unknowns with their own equations, or what is left of a reduced group. */
export interface Group {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  /** S, row-major, for a reduced group; and where its q₀ and its φ are kept during a solve. */
  readonly reduced?: { readonly scattering: Float64Array; readonly slot: number };
}

/** What a group's columns do to all rows outside it, one vector for each; and the same for its rows. */
export interface Surroundings {
  readonly ofColumns: Float64Array;
  readonly ofRows: Float64Array;
}

interface Step {
  /** Where each entry of g comes from: the right side of an equation, or a child's q₀. */
  readonly inputs: Int32Array;
  /** Where each result goes: to an unknown, or to a child's φ. */
  readonly outputs: Int32Array;
  readonly slot: number;
  /** The maps from g to q₀, from g to the results, and from φ to what the results gain. */
  readonly up: Float64Array;
  readonly down: Float64Array;
  readonly incoming: Float64Array;
}

function product(m: number, k: number, a: Float64Array, b: Float64Array): Float64Array {
  const n = k > 0 ? b.length / k : 0;
  const out = new Float64Array(m * n);
  if (out.length > 0) matrixProduct(m, n, k, a, b, out);
  return out;
}

export function transpose(matrix: Float64Array, rows: number): Float64Array {
  const columns = matrix.length / rows;
  const out = new Float64Array(matrix.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = matrix[i * columns + j];
  return out;
}

function choose(indices: readonly number[], vectors: Float64Array, threshold: number): [number[], Float64Array] {
  const n = indices.length;
  const order = new Int32Array(n);
  const weights = new Float64Array(n * n);
  const k =
    vectors.length > 0
      ? interpolateVectors(vectors, n, vectors.length / n, threshold, order, weights, workspace(n * n + n))
      : 0;
  return [Array.from(order.subarray(0, k), (i) => indices[i]), weights.subarray(0, n * k)];
}

/** B·X, where X has a row for each of the groups' rows, and B is S for a reduced group and 1 for any other. */
function scatter(groups: readonly Group[], matrix: Float64Array, width: number, height: number): Float64Array {
  const out = new Float64Array(height * width);
  let [row, column] = [0, 0];
  for (const { rows, columns, reduced } of groups) {
    const own = matrix.subarray(row * width, (row += rows.length) * width);
    out.set(reduced ? product(columns.length, rows.length, reduced.scattering, own) : own, column * width);
    column += columns.length;
  }
  return out;
}

export class Skeletons {
  private readonly steps: Step[] = [];
  private slots: number;

  /** `block` gives a part of the matrix, one column after another. */
  constructor(
    private readonly size: number,
    private readonly block: (rows: readonly number[], columns: readonly number[]) => Float64Array,
    private readonly threshold: number,
  ) {
    this.slots = size;
  }

  /** Joins groups and reduces them to one. The last call, which takes all that are left, has empty surroundings. */
  reduce(groups: readonly Group[], surroundings: (rows: number[], columns: number[]) => Surroundings): Group {
    const rows = groups.flatMap((group) => group.rows);
    const columns = groups.flatMap((group) => group.columns);
    const [height, width] = [rows.length, columns.length];
    const { ofRows, ofColumns } = surroundings(rows, columns);
    const [keptRows, fromRows] = choose(rows, ofRows, this.threshold);
    const [keptColumns, toColumns] = choose(columns, ofColumns, this.threshold);

    // The strengths y solve M y = g − Bφ, with M = BA + [1 for a reduced group], whose own block of A is inside its S.
    const coupling = transpose(this.block(rows, columns), width);
    const inputs = new Int32Array(width);
    const outputs = new Int32Array(height);
    const eachGroup = (visit: (group: Group, row: number, column: number) => void): void => {
      let [row, column] = [0, 0];
      for (const group of groups) {
        visit(group, row, column);
        row += group.rows.length;
        column += group.columns.length;
      }
    };
    eachGroup((group, row, column) => {
      const { reduced } = group;
      group.columns.forEach((_, j) => (inputs[column + j] = reduced ? reduced.slot + j : group.rows[j]));
      group.rows.forEach((_, i) => {
        outputs[row + i] = reduced ? reduced.slot + i : group.columns[i];
        if (reduced) coupling.fill(0, (row + i) * width + column, (row + i) * width + column + group.columns.length);
      });
    });
    const inverse = scatter(groups, coupling, width, width);
    eachGroup((group, _, column) => {
      for (let j = column; group.reduced && j < column + group.columns.length; j++) inverse[j * width + j] += 1;
    });
    invertMatrix(inverse, width, workspace(width));

    // A reduced child is sent its φ = Uφ′ + Ay, and any other its y.
    const down = groups.some(({ reduced }) => reduced) ? product(height, width, coupling, inverse) : coupling;
    const rank = keptRows.length;
    const felt = scatter(groups, fromRows, rank, width);
    eachGroup((group, row, column) => {
      if (!group.reduced) down.set(inverse.subarray(column * width, (column + group.rows.length) * width), row * width);
    });
    const incoming = product(height, width, down, felt);
    eachGroup((group, row) => {
      for (let i = row * rank; i < (row + group.rows.length) * rank; i++)
        incoming[i] = (group.reduced ? fromRows[i] : 0) - incoming[i];
    });
    const up = product(keptColumns.length, width, transpose(toColumns, width), inverse);
    const slot = this.slots;
    this.slots += Math.max(rank, keptColumns.length);
    this.steps.push({ inputs, outputs, slot, up, down, incoming });
    return {
      rows: keptRows,
      columns: keptColumns,
      reduced: { scattering: product(keptColumns.length, width, up, felt), slot },
    };
  }

  /** One pass up the groups for every q₀, and one down for every φ. */
  readonly solve: LinearMap = (rightSide) => {
    const given = new Float64Array(this.slots);
    const found = new Float64Array(this.slots);
    const g = new Float64Array(this.steps.reduce((most, { inputs }) => Math.max(most, inputs.length), 0));
    given.set(rightSide);
    for (const { inputs, slot, up } of this.steps) {
      const n = inputs.length;
      for (let j = 0; j < n; j++) g[j] = given[inputs[j]];
      for (let i = 0; i * n < up.length; i++) given[slot + i] = dotAt(up, i * n, g, 0, n);
    }
    for (let s = this.steps.length - 1; s >= 0; s--) {
      const { inputs, outputs, slot, down, incoming } = this.steps[s];
      const n = inputs.length;
      const rank = incoming.length / outputs.length;
      for (let j = 0; j < n; j++) g[j] = given[inputs[j]];
      for (let i = 0; i < outputs.length; i++)
        found[outputs[i]] = dotAt(down, i * n, g, 0, n) + dotAt(incoming, i * rank, found, slot, rank);
    }
    return found.slice(0, this.size);
  };
}
