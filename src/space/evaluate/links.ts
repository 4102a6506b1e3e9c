// The octree in the flat arrays of kernels/octree.ts.

import type { Expansion } from "../multipole/expansion.js";

/** The octree stops growing at this many coefficients, which take 64 MB. */
const MOST_COEFFICIENTS = 8e6;

function withRoom<A extends Int32Array | Float64Array>(array: A, length: number): A {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => A)(2 * length);
  larger.set(array);
  return larger;
}

export class Links {
  private links = new Int32Array(64);
  private expansions = new Float64Array(1024);
  private linkCount = 2;
  private coefficientCount = 0;
  private views?: { links: Int32Array; expansions: Float64Array };

  get full(): boolean {
    return this.coefficientCount > MOST_COEFFICIENTS;
  }

  isLeaf(link: number): boolean {
    return this.links[link] < 0;
  }

  /** Gives a cell eight empty children, and returns the first one's link. */
  divide(link: number): number {
    const first = this.linkCount;
    this.links = withRoom(this.links, (this.linkCount += 8));
    this.views = undefined;
    return (this.links[link] = first);
  }

  attach(link: number, expansion: Expansion): void {
    const first = this.coefficientCount;
    this.expansions = withRoom(this.expansions, (this.coefficientCount += expansion.length));
    this.expansions.set(expansion, first);
    this.links[link] = ~first;
    this.views = undefined;
  }

  /** The arrays as they are now. After a change they are new objects, so a kernel may keep a copy of each. */
  arrays(): { links: Int32Array; expansions: Float64Array } {
    return (this.views ??= {
      links: this.links.subarray(0, this.linkCount),
      expansions: this.expansions.subarray(0, this.coefficientCount),
    });
  }
}
