// A surface as the solver sees it. A body of revolution gets a parameter whose poles lie on its axis; data, places and
// series still speak the user's.

import type { Fault } from "../../errors.js";
import { faultAt } from "../../geometry/shape.js";
import { findRevolution } from "../../geometry/surfaces/revolution.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { anglesOf, directionOf, poleAxes } from "../../numerics/rotation.js";
import { along, dot, times } from "../../numerics/triples.js";
import type { Angles, Point3 } from "../../types.js";

/** The largest n on any surface, whose matrix takes 8n⁴ bytes, and on a body of revolution. */
export const MOST_GENERAL_N = 96;
export const MOST_AXIAL_N = 256;

export class Body {
  /** The surface in the solver's parameter. */
  readonly shape: SurfaceShape;
  readonly mostN: number;

  /** `axes` are those of the solver's parameter, as directions of the user's. */
  constructor(
    readonly given: SurfaceShape,
    readonly revolution = findRevolution(given),
    private readonly axes = revolution?.pole && poleAxes(revolution.pole),
  ) {
    this.shape = revolution?.shape ?? given;
    this.mostN = revolution ? MOST_AXIAL_N : MOST_GENERAL_N;
  }

  /** The user's parameter, from the solver's. */
  givenAngles(angles: Angles): Angles {
    const { axes } = this;
    if (!axes) return angles;
    const [x, y, z] = directionOf(angles);
    return anglesOf(along(along(times(x, axes[0]), y, axes[1]), z, axes[2]));
  }

  /** The solver's direction, from the user's. */
  ownDirection(direction: Point3): Point3 {
    const { axes } = this;
    return axes ? [dot(axes[0], direction), dot(axes[1], direction), dot(axes[2], direction)] : direction;
  }

  /** A fault at one of the solver's parameters. */
  faultAt(angles: Angles, message: (place: string) => string): Fault {
    return { ...faultAt(this.given, this.givenAngles(angles), message), boundaryIndex: 0 };
  }
}

const bodies = /* @__PURE__ */ new WeakMap<SurfaceShape, Body>();

export function bodyOf(shape: SurfaceShape): Body {
  if (!bodies.has(shape)) bodies.set(shape, new Body(shape));
  return bodies.get(shape)!;
}
