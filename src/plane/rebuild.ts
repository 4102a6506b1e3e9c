// An evaluator from the plain data that a worker is sent.

import type { Evaluator, Snapshot } from "../engine.js";
import { CurveShape, type CurveData } from "../geometry/curves/curve.js";
import { PlaneField, type PlaneSnapshot } from "./evaluate/auto.js";
import { finerSnapshot } from "./periodic/finer.js";
import { PanelField, type PanelSnapshot } from "./evaluate/panel-field.js";

export function rebuildPlane(given: Snapshot): Evaluator {
  if ("panels" in given) return new PanelField(given as PanelSnapshot);
  const snapshot = given as PlaneSnapshot;
  return new PlaneField(
    snapshot,
    () => snapshot.curves.map((data) => new CurveShape(data as CurveData)),
    finerSnapshot,
  );
}
