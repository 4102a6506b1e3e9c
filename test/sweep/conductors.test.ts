// Materials, Robin walls, grounds and capacitances in the plane, against closed forms.

import { capacitanceMatrix, circle, ellipse, rectangle, segment, solveLaplace } from "layerpot";
import { describe, test } from "vitest";
import { add, log, minus, over, polar, realPart, times } from "../support/complex.js";
import { outsideEllipse } from "../support/conformal.js";
import { beside, ellipticRatio, expectPromises, expectRelative, rings } from "../support/graded.js";
import { range } from "../support/measure.js";
import { coatedCylinder, layeredCoax, piecewise, wireOverGround } from "../support/materials.js";
import { materialWedge } from "../support/wedges.js";

const { PI } = Math;
const TOLERANCES = [1e-3, 1e-6, 1e-10];
const CONTRASTS = [1e-6, 1e-2, 0.5, 4.4, 1e3, 1e6];

describe.each(CONTRASTS)("a contrast of %f", (permittivity) => {
  test.each([
    ["three layers", [0.3, 0.5, 0.8, 1], [permittivity, 1, permittivity]],
    ["a layer that touches neither conductor", [0.3, 0.5, 0.8, 1], [1, permittivity, 1]],
    ["a thin coat", [0.5, 0.501, 1], [permittivity, 1]],
  ])("in a coax of %s", (_, radii, permittivities) => {
    const exact = layeredCoax(radii, permittivities);
    expectPromises(exact.solve, exact, permittivities[1] === 1e6 ? [1e-3, 1e-6] : TOLERANCES);
    for (const tolerance of TOLERANCES)
      expectRelative(exact.solve({ tolerance }).flux(0), exact.capacitance, 2 * tolerance, `flux at ${tolerance}`);
  });

  test.each([0.5, 0.99])("in the coat of a cylinder, from radius %f to 1", (core) => {
    const exact = coatedCylinder(core, 3, permittivity);
    expectPromises(exact.solve, exact, core > 0.9 && permittivity >= 1e3 ? [1e-3] : TOLERANCES);
  });

  test.each([1, 3, 30])("in an ellipse of %i:1 in a field", (aspect) => {
    const { boundary, capacity, w } = outsideEllipse(aspect);
    const [b, gradientAtInfinity] = [1 / aspect, [0.6, 0.8]];
    // The field inside is uniform, with the depolarising factors b / (1 + b) and 1 / (1 + b).
    const [gx, gy] = [b, 1].map((own, k) => gradientAtInfinity[k] / (1 + ((permittivity - 1) * own) / (1 + b)));
    const dipole = [gx - 0.6, b * (gy - 0.8)];
    const outside = realPart((z) =>
      add(times([0.6, -0.8], z), over(dipole, aspect > 1 ? w(z) : times(1 / capacity, z))),
    );
    const inside = realPart((z) => times([gx, -gy], z));
    const field = piecewise(([x, y]) => (Math.hypot(x, aspect * y) < 1 ? inside : outside));
    const targets = [1e-9, 1e-3, -1e-9, -1e-3, 0.3].flatMap((gap) => rings([1 + gap], 41).map(([x, y]) => [x, b * y]));
    const solve = (options) =>
      solveLaplace({ boundary, permittivity }, { side: "exterior", gradientAtInfinity, ...options });
    expectPromises(solve, { field, targets, feature: b * b }, TOLERANCES);
  });
});

test.each([
  [90, 10],
  [90, 1e-6],
  [90, 1e6],

  [200, 0.1],
  [330, 4.4],
])("a wedge of %i° and permittivity %f", (degrees, permittivity) => {
  const exact = materialWedge(degrees, permittivity);
  expectPromises(exact.solve, exact, TOLERANCES);
});

describe.each([1e-6, 0.01, 1, 100, 1e6])("a Robin coefficient of %f", (coefficient) => {
  test("on a wall of two layers", () => {
    const box = rectangle({ center: [0.5, 0], size: [1, 2] });
    const [bottom, right, top, left] = box.edges;
    const flow = 1 / (0.4 / 5 + 0.6 + 1 / coefficient);
    const layers = [
      realPart((z) => minus(1, times(flow / 5, z))),
      realPart((z) => minus(1 + 0.32 * flow, times(flow, z))),
    ];
    const conditions = [
      { boundary: left, dirichlet: 1 },
      { boundary: right, robin: { coefficient, data: 0 } },
      { boundary: [bottom, top], neumann: 0 },
      { boundary: rectangle({ center: [0.2, 0], size: [0.4, 2] }), permittivity: 5 },
    ];
    const exact = {
      field: piecewise(([x]) => layers[x < 0.4 ? 0 : 1]),
      targets: beside(box.edges, 0.01),
      corners: [0, 0.4, 1].flatMap((x) => [-1, 1].map((y) => [x, y])),
    };
    expectPromises((options) => solveLaplace(conditions, options), exact, TOLERANCES);
    expectRelative(solveLaplace(conditions).flux(0), 2 * flow, 1e-9);
  });

  test("on every edge of a rectangle", () => {
    const box = rectangle({ center: [0.3, 0.2], size: [2, 1] });
    const field = realPart((z) => add(1, times([0.5, 0.2], times(z, z))));
    const data = (z, [nx, ny]) => field.gradient(z)[0] * nx + field.gradient(z)[1] * ny + coefficient * field.value(z);
    const corners = box.edges.map((edge) => edge.point(0));
    const targets = [...beside(box.edges, 0.01), ...corners.flatMap((z) => [1e-12, 1e-6].map((r) => times(1 - r, z)))];
    // The data fix the mean of u only through the coefficient, which divides their rounding.
    const tolerances = coefficient < 0.01 ? [1e-3, 1e-6] : TOLERANCES;
    expectPromises(
      (options) => solveLaplace({ boundary: box, robin: { coefficient, data } }, options),
      { field, targets, corners },
      tolerances,
    );
  });

  test("round a pipe", () => {
    const slope = -1 / (Math.log(2) + 1 / coefficient);
    const conditions = [
      { boundary: circle({ radius: 0.5 }), dirichlet: 1 },
      { boundary: circle(), robin: { coefficient, data: 0 } },
    ];
    const field = realPart((z) => add(1, times(slope, log(times(2, z)))));
    expectPromises(
      (options) => solveLaplace(conditions, options),
      { field, targets: rings([0.5, 0.7, 1 - 1e-9, 1]) },
      TOLERANCES,
    );
  });
});

test.each([1 + 1e-6, 1.001, 1.5, 10, 1e4])("a wire of radius 1 at a height of %f", (height) => {
  const exact = wireOverGround(height);
  expectPromises(exact.solve, exact, height < 1.001 ? [1e-3, 1e-6] : TOLERANCES);
});

describe.each([1e-3, 1e-5, 1e-7, 1e-10])("capacitances at a tolerance of %f", (tolerance) => {
  const check = (conductors, options, exact) =>
    expectRelative(capacitanceMatrix(conductors, { ...options, tolerance })[0][0], exact, tolerance);

  test.each([0.01, 0.3, 1, 5])("Cohn's stripline of width %f", (width) => {
    const enclosure = rectangle({ size: [width + 10, 1] });
    const exact = 4 * ellipticRatio(1 / Math.cosh((PI * width) / 2), Math.tanh((PI * width) / 2));
    const strip = segment([-width / 2, 0], [width / 2, 0]);
    check([strip], { enclosure }, exact);
    // The strip lies on the plane of symmetry, so a material below it leaves the field as it is.
    const materials = [{ boundary: rectangle({ center: [0, -0.25], size: [width + 10, 0.5] }), permittivity: 9.8 }];
    check([strip], { enclosure, materials }, 5.4 * exact);
  });

  test.each([1e-4, 0.1, 0.9])("coplanar strips from ±%f to ±1", (k) => {
    check([segment([k, 0], [1, 0]), segment([-1, 0], [-k, 0])], {}, ellipticRatio(k));
  });

  test.each([1.0001, 1.1, 50])("two wires, and one over ground, at ±%f", (height) => {
    const wires = [1, -1].map((sign) => circle({ center: [0, sign * height] }));
    check(wires, {}, PI / Math.acosh(height));
    check([wires[0]], { ground: 0 }, (2 * PI) / Math.acosh(height));
  });

  test.each([0, 0.3, 0.599])("a coax whose core is %f off centre", (offset) => {
    const exact = (2 * PI) / Math.acosh((1 + 0.16 - offset * offset) / 0.8);
    check([circle({ center: polar(offset, 1), radius: 0.4 })], { enclosure: circle() }, exact);
  });

  test("a strip between the foci of an ellipse", () => {
    check([segment([-0.8, 0], [0.8, 0])], { enclosure: ellipse({ radii: [1, 0.6] }) }, (2 * PI) / Math.log(2));
  });

  test("Bowman's squares", () => {
    check([rectangle({ size: [1, 1] })], { enclosure: rectangle({ size: [2, 2] }) }, 10.2340925693681);
  });

  test.each([1e-6, 1e6])("a coax with a layer of permittivity %f", (permittivity) => {
    for (const layer of range(2)) {
      const { conditions, capacitance } = layeredCoax(
        [0.3, 0.5, 0.8, 1],
        range(3, (k) => (k === layer ? permittivity : 1)),
      );
      const [core, shield, ...materials] = conditions;
      check([core.boundary], { enclosure: shield.boundary, materials }, capacitance);
    }
  });
});
