// The single layers of all bodies at one resolution, as operators on their densities. A density is per area of the unit
// sphere, in its body's own frame, so it has the unit of u; its total charge is √(4π) σ₀ times that frame's scale.

import { ROOT_FOUR_PI } from "../../numerics/harmonics.js";
import { dot, times, type Triple } from "../../numerics/triples.js";
import type { Trace } from "../evaluate/snapshot.js";
import { combine } from "../spectral/trace.js";
import { interactionOf, Senders, type Interaction } from "./interaction.js";
import type { Member } from "./member.js";
import { ownLayers, type OwnLayers } from "./own-layers.js";
import type { Scene } from "./scene.js";

export class Assembly {
  readonly layers: readonly OwnLayers[];
  readonly incoming: Interaction;
  /** The number of coefficients in all densities. */
  readonly length: number;
  private readonly built: ReturnType<typeof ownLayers>["built"];
  private readonly starts = [0];

  /** `counts` has each body's n, and `precision` is that of the sums between bodies. */
  constructor(
    readonly scene: Scene,
    readonly counts: readonly number[],
    readonly precision: number,
    earlier?: Assembly,
  ) {
    this.incoming = interactionOf(scene, new Senders(scene, counts, precision), counts);
    ({ layers: this.layers, built: this.built } = ownLayers(
      scene.places.map(({ member }) => member),
      counts,
      earlier?.built,
    ));
    counts.forEach((n, j) => this.starts.push(this.starts[j] + n * n));
    this.length = this.starts[counts.length];
  }

  /** Each body's series, as a view of one vector. */
  split(vector: Float64Array): Float64Array[] {
    return this.counts.map((_, j) => vector.subarray(this.starts[j], this.starts[j + 1]));
  }

  /** One vector from a series for each body, cut or padded to that body's n. */
  join(parts: readonly Float64Array[]): Float64Array {
    const vector = new Float64Array(this.length);
    parts.forEach((part, j) => vector.set(part.subarray(0, this.counts[j] ** 2), this.starts[j]));
    return vector;
  }
}

/** The trace on a body of gradient·x, with x in the user's coordinates and from the ground if there is one. */
export function linearTrace({ unit, ground = 0 }: Scene, { body, origin }: Member, gradient: Triple): Trace {
  const { series, areaNormals, scale } = body.shape.data;
  const slope = times(scale, gradient);
  const alongSlope = (vectors: readonly Float64Array[], constant: number): Float64Array =>
    vectors.reduce((total, part, k) => combine(total, slope[k], part), Float64Array.of(ROOT_FOUR_PI * constant));
  const level = unit * dot(gradient, [origin[0], origin[1], origin[2] - ground]);
  return { value: alongSlope(series, level), flux: alongSlope(areaNormals, 0) };
}
