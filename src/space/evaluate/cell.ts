// A cube of the octree, and the potential within it as near patches plus local expansions of all the others.

import { SUMMARY } from "../../kernels/patches.js";
import { along, length, tripleAt } from "../../numerics/triples.js";
import type { Point3 } from "../../types.js";
import { addField, addSources, degreeFor, emptyExpansion, type Ball, type Expansion } from "../multipole/expansion.js";
import type { Patch, Patches } from "./patches.js";
import { sumOverPatches } from "./quadrature.js";

/** A cell's expansions hold in a cube this much larger than its own, so that no target lies where a fit ends. */
export const OVERLAP = 1.08;
/** A near patch is split while its radius is more than this many of the cell's half-sides. */
const WIDEST = 6;

export class Cell {
  /** What the targets that it has seen would have cost without it, in microseconds. */
  demand = 0;
  /** Whether a fit has been tried. */
  tried = false;
  /** Set once the cell is open. */
  near?: readonly Patch[];
  /** The surface in and round the cell. */
  tiles?: Float64Array;
  children?: readonly Cell[];
  /** The field of the patches that are far from this cell but near to its parent. */
  private far?: Expansion;

  /** `link` is its entry among the octree's links. */
  constructor(
    readonly centre: Point3,
    readonly half: number,
    readonly link: number,
    readonly parent?: Cell,
  ) {}

  get ball(): Ball {
    return { centre: this.centre, radius: OVERLAP * Math.sqrt(3) * this.half };
  }

  /** Makes the eight children, with x as the lowest bit. */
  divide(firstLink: number): readonly Cell[] {
    return (this.children = Array.from({ length: 8 }, (_, k) => {
      const corner = [k & 1 ? 1 : -1, k & 2 ? 1 : -1, k & 4 ? 1 : -1];
      return new Cell(along(this.centre, this.half / 2, corner), this.half / 2, firstLink + k, this);
    }));
  }

  /**
   * Sorts the parent's near patches. One is far if its Gauss rule holds throughout the cell, and if its expansion
   * reaches `precision`, relative to the density, by `mostDegree`.
   */
  open(patches: Patches, precision: number, mostDegree: number): void {
    const { ball } = this;
    const near: Patch[] = [];
    const sort = (patch: Patch): void => {
      const [radius, limit] = patch.data.subarray(SUMMARY + 3);
      const distance = length(along(tripleAt(patch.data, SUMMARY), -1, this.centre));
      const degree = degreeFor(ball.radius / (distance - radius), precision);
      if (distance - ball.radius >= limit && degree <= mostDegree)
        addSources((this.far ??= emptyExpansion(ball, mostDegree)), patch.data.subarray(0, SUMMARY), degree);
      else if (radius > WIDEST * this.half) patches.split(patch).forEach(sort);
      else near.push(patch);
    };
    (this.parent?.near ?? patches.roots).forEach(sort);
    this.near = near;
  }

  private addFar(points: Float64Array, gradients: boolean, out: Float64Array): void {
    if (this.far) addField(this.far, points, gradients, out);
    this.parent?.addFar(points, gradients, out);
  }

  /** The layer potential, or its gradient, at points of an open cell that are clear of the surface. */
  sum(patches: Patches, points: Float64Array, gradients: boolean): Float64Array {
    const targets = new Float64Array((4 * points.length) / 3);
    for (let i = 0; 3 * i < points.length; i++) for (let k = 0; k < 3; k++) targets[4 * i + k] = points[3 * i + k];
    const out = sumOverPatches(patches, this.near!, targets, gradients);
    this.addFar(points, gradients, out);
    return out;
  }
}
