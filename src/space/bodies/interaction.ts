// What each body feels of the single layers of all the others, and of every image in the ground. A sphere sends and
// receives a series; any other body sends point charges and receives at the nodes of a Gauss grid.

import { scaleDegrees } from "../../numerics/harmonics.js";
import { analyze, gaussGrid, synthesize } from "../../numerics/sphere-grid.js";
import { scaled } from "../../numerics/vectors.js";
import type { Trace } from "../evaluate/snapshot.js";
import { Coupling, type Group, type Received } from "../multipole/sums.js";
import { Charges } from "./charges.js";
import type { Member } from "./member.js";
import type { Placed, Scene } from "./scene.js";

/** A body as a group of the multipole method, and the strengths that a density gives it. */
export interface Sender {
  readonly group: Group;
  strengths(density: Float64Array): Float64Array;
}

function senderOf(scene: Scene, place: Placed, n: number, precision: number): Sender {
  const { round, centre, radius } = place.member;
  if (round)
    return {
      group: { centre, radius, degrees: n },
      strengths: (density) => scaleDegrees(density, (l) => 1 / ((2 * l + 1) * round)),
    };
  const charges = new Charges(scene, place, n, precision);
  return { group: { points: charges.points }, strengths: (density) => charges.strengths(density) };
}

function imageOf(group: Group, ground: number): Group {
  if ("points" in group) return { points: group.points.map((x, i) => (i % 3 === 2 ? 2 * ground - x : x)) };
  return { ...group, centre: [group.centre[0], group.centre[1], 2 * ground - group.centre[2]] };
}

/** An image has the opposite sign, and a mirror in z negates the harmonics of odd l + m once more. */
function imageStrengths(group: Group, strengths: Float64Array): Float64Array {
  const out = scaled(strengths, -1);
  if ("degrees" in group)
    for (let l = 0; l < group.degrees; l++) for (let i = l * l + 1; i < (l + 1) ** 2; i += 2) out[i] *= -1;
  return out;
}

/** All that makes a field: each body, and then each image. */
export class Senders {
  readonly groups: readonly Group[];
  readonly own: readonly Sender[];

  constructor(
    private readonly scene: Scene,
    counts: readonly number[],
    readonly precision: number,
  ) {
    const { places, ground } = scene;
    this.own = places.map((place, j) => senderOf(scene, place, counts[j], precision));
    const groups = this.own.map(({ group }) => group);
    this.groups = ground === undefined ? groups : [...groups, ...groups.map((group) => imageOf(group, ground))];
  }

  strengths(densities: readonly Float64Array[]): Float64Array[] {
    const own = this.own.map((sender, j) => sender.strengths(densities[j]));
    return this.scene.ground === undefined
      ? own
      : [...own, ...own.map((part, j) => imageStrengths(this.groups[j], part))];
  }
}

interface Receiver {
  readonly group: Group;
  trace(received: Received, withFlux: boolean): Trace;
}

function receiverOf({ round, centre, radius, scale, origin, body }: Member, n: number): Receiver {
  if (round)
    return {
      group: { centre, radius, degrees: n },
      trace: ({ value, slope }) => ({ value, flux: scaled(slope, round) }),
    };
  const grid = gaussGrid(n);
  const { series, areaNormals } = body.shape.data;
  const coordinates = series.map((coordinate) => synthesize(coordinate, grid));
  const [x, y, z] = areaNormals.map((component) => synthesize(component, grid));
  const points = new Float64Array(3 * x.length).map(
    (_, i) => origin[i % 3] + scale * coordinates[i % 3][Math.floor(i / 3)],
  );
  const fluxOf = (slope: Float64Array): Float64Array =>
    analyze(
      x.map((_, i) => scale * (x[i] * slope[3 * i] + y[i] * slope[3 * i + 1] + z[i] * slope[3 * i + 2])),
      grid,
    );
  return {
    group: { points },
    trace: ({ value, slope }, withFlux) => ({
      value: analyze(value, grid),
      flux: withFlux ? fluxOf(slope) : new Float64Array(n * n),
    }),
  };
}

/** From all densities to the trace of the others' field on each body, in that body's own frame. */
export type Interaction = (densities: readonly Float64Array[], withFlux: boolean) => Trace[];

/** The traces have the degrees below `degrees`. Without `withFlux`, only their values mean anything. */
export function interactionOf({ places }: Scene, senders: Senders, degrees: readonly number[]): Interaction {
  const receivers = places.map(({ member }, j) => receiverOf(member, degrees[j]));
  const coupling = new Coupling(
    senders.groups,
    receivers.map(({ group }) => group),
    senders.precision,
  );
  return (densities, withFlux) =>
    coupling.apply(senders.strengths(densities), withFlux).map((received, j) => receivers[j].trace(received, withFlux));
}
