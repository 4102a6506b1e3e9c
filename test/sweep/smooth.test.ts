// Textbook problems on smooth curves, against their exact solutions: every output, at every depth and tolerance.

import { doubleLayer, singleLayer } from "layerpot";
import { describe, test } from "vitest";
import { log, realPart, times } from "../support/complex.js";
import {
  insideBean,
  insideBooth,
  insideLimacon,
  outsideCassini,
  outsideEllipse,
  outsideJoukowski,
} from "../support/conformal.js";
import { expectWithin } from "../support/outputs.js";
import { sweep, sweepLayer } from "../support/promises.js";
import { bodyProblems, conformalProblems, insideEllipseProblems, layerOnEllipse } from "../support/textbook.js";

const TOLERANCES = [1e-3, 1e-6, 1e-9, undefined];
/** At 300:1 the default yields to rounding, which leaves some eleven digits. */
const THINNEST = [1e-4, 1e-9];
const FEWER = [1e-4, undefined];

function expectAll(results) {
  for (const [label, promises] of results) expectWithin(label, promises);
}

const outside = (map) => [...conformalProblems(map), ...bodyProblems(map)];

describe.each([1, 2, 4, 10, 30, 100, 300, 1000])("the ellipse of %i:1", (aspect) => {
  const map = outsideEllipse(aspect);
  const tolerances = aspect <= 10 ? TOLERANCES : aspect <= 100 ? FEWER : THINNEST;
  const allowances =
    aspect <= 30
      ? {}
      : { gradientFloor: aspect > 100 ? 1e-6 : 3e-9, neumannRounding: 1e-13, lossPerTerm: 30, autoOnly: aspect > 100 };

  test("outside", () => expectAll(sweep(outside(map), tolerances, allowances)));

  test("inside", () => expectAll(sweep(insideEllipseProblems(map), tolerances, allowances)));

  test.each([
    ["single", "1", () => 1],
    ["single", "n_y", (_, [, ny]) => ny],
    ["single", "x²", ([x]) => x * x],
    ["double", "x²", ([x]) => x * x],
    ["double", "sin 19t", (_, __, t) => Math.sin(19 * t)],
  ])("the %s layer of %s", (kind, _, density) => {
    const layer = kind === "single" ? singleLayer : doubleLayer;
    expectAll(sweepLayer(layer, map.boundary, density, layerOnEllipse(map, kind, density), tolerances, allowances));
  });
});

describe.each([
  ["Cassini's dumbbell", outsideCassini(1.1)],
  ["a Joukowski section", outsideJoukowski(-0.1, 1.3)],
])("%s", (_, map) => {
  test("outside", () => expectAll(sweep(outside(map), TOLERANCES, { lossPerTerm: 30 })));

  test("a conductor's own charge gives a constant inside", () => {
    const { boundary, capacity, speed, w } = map;
    const fields = {
      interior: realPart(() => [-Math.log(capacity), 0]),
      exterior: realPart((z) => times(-1, log(times(capacity, w(z))))),
    };
    expectAll(sweepLayer(singleLayer, boundary, (_, __, t) => 1 / speed(t), fields, TOLERANCES));
  });
});

test.each([
  ["a limaçon", insideLimacon(0.3)],
  ["a limaçon with a deep dimple", insideLimacon(0.45)],
  ["Booth's dumbbell", insideBooth(0.5)],
  ["Booth's dumbbell with a narrow neck", insideBooth(0.8)],
  ["a bean", insideBean(1.5)],
])("inside %s", (_, map) => expectAll(sweep(conformalProblems(map), TOLERANCES, { lossPerTerm: 30 })));
