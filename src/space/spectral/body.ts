// A surface as the solver sees it. A body of revolution gets a parameter whose poles lie on its axis; data, places and
// series still speak the user's.

import type { Fault } from "../../errors.js";
import { faultAt } from "../../geometry/shape.js";
import { findRevolution, type Revolution } from "../../geometry/surfaces/revolution.js";
import type { SurfaceShape } from "../../geometry/surfaces/surface.js";
import { anglesOf, directionFromPole, poleAxes } from "../../numerics/rotation.js";
import { dot } from "../../numerics/triples.js";
import type { Angles, Point3 } from "../../types.js";

/** The largest n on any surface, whose matrix takes 8n⁴ bytes, and on a body of revolution. */
export const MOST_GENERAL_N = 96;
export const MOST_AXIAL_N = 256;

export class Body {
  /** The surface in the solver's parameter. */
  readonly shape: SurfaceShape;
  readonly revolution?: Revolution;
  readonly mostN: number;
  private readonly axes?: readonly Point3[];

  constructor(readonly given: SurfaceShape) {
    const revolution = (this.revolution = findRevolution(given));
    this.shape = revolution?.shape ?? given;
    this.mostN = revolution ? MOST_AXIAL_N : MOST_GENERAL_N;
    this.axes = revolution?.pole && poleAxes(revolution.pole);
  }

  /** The user's parameter, from the solver's. */
  givenAngles(angles: Angles): Angles {
    const pole = this.revolution?.pole;
    return pole ? anglesOf(directionFromPole(angles, pole)) : angles;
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
