// The same function on five times the nodes. The denominator's error falls as its fifth power, and with it the width
// of the band along the boundary in which a target's side needs a search. The barycentric formula at the new nodes
// reproduces the old one to that same share of the function's error.

import type { ClosedCurve } from "../../geometry/curves/closed-curve.js";
import type { CurveShape } from "../../geometry/curves/curve.js";
import { arrange } from "../../geometry/curves/region.js";
import type { PlaneSnapshot } from "../evaluate/auto.js";
import type { Barycentric } from "../evaluate/records.js";
import { Checker } from "./check.js";
import { Grid } from "./grid.js";

export function finerSnapshot(snapshot: PlaneSnapshot, curves: readonly ClosedCurve[]): PlaneSnapshot {
  const checker = new Checker(new Grid(arrange(curves as readonly CurveShape[], snapshot.outer < 0), snapshot.counts));
  const { counts, points, weights } = checker.fine;
  const onFineGrid = (field: Barycentric): Barycentric => ({
    ...field,
    values: checker.interpolate(field.values, field.atInfinity),
  });
  return {
    ...snapshot,
    counts,
    points,
    weights,
    denominatorError: Math.max(...new Checker(checker.fine).denominatorErrors),
    value: onFineGrid(snapshot.value),
    slope: onFineGrid(snapshot.slope),
  };
}
