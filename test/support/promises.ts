// What docs/methods.md promises of each output in the plane, as { name: [error, bound] } for `expectWithin`.

import { ConvergenceError, doubleLayer, solveLaplace } from "layerpot";
import { largest, largestError, range } from "./measure.js";
import {
  errorsAt,
  joinTables,
  landmarks,
  normalError,
  rays,
  scattered,
  seriesErrors,
  tabulate,
  wallsOf,
} from "./outputs.js";

/** The exact solution at the targets that do not depend on the nodes, and the scales of the bounds. */
export function reference(field, walls, flux = 0) {
  const { onWalls, inside } = scattered(walls);
  const table = tabulate(field, [...onWalls, ...inside, ...rays(walls, landmarks())]);
  const curvatures = walls.flatMap(({ boundary }) => range(400, (j) => boundary.curvature((Math.PI * j) / 200)));
  return {
    field,
    walls,
    inside,
    table,
    size: Math.max(largest(table.values.slice(0, onWalls.length)), Math.abs(flux) / (200 * Math.PI)),
    steepest: largest(table.gradients),
    /** The least radius of curvature. */
    radius: 1 / largest(curvatures),
  };
}

/** Values, gradients and the estimate, also along the normals at two nodes and between them. */
export function valuePromises(u, { field, walls, table, size, steepest }, tolerance, allowances = {}) {
  const { gradientFloor = 0, neumannRounding = 0 } = allowances;
  const nodes = [1, 1.5, Math.floor(u.n / 3)].map((j) => (2 * Math.PI * j) / u.n);
  const { value, gradient } = errorsAt(u, joinTables(table, tabulate(field, rays(walls, nodes))));
  return {
    values: [value, tolerance * size],
    "error against estimate": [value, Math.max(2 * u.errorEstimate, neumannRounding * size)],
    "estimate against error": [u.errorEstimate, Math.max(100 * value, 1e-12 * size)],
    gradients: [gradient, Math.max(100 * tolerance, gradientFloor) * steepest],
  };
}

/** The terms of `normalSeries` to order 8, which do not depend on the tolerance. */
export function seriesPromises(u, { field, walls, size, radius }, tolerance, { lossPerTerm = 10 } = {}) {
  const errors = seriesErrors(u, field, walls, landmarks(), 8, (k) => size / radius ** k);
  return Object.fromEntries(errors.map((error, k) => [`U${k}`, [error, k ? 1e-12 * lossPerTerm ** k : tolerance]]));
}

function normalPromises(u, { field, walls, size, radius }, tolerance) {
  const along = (isWanted, options) => normalError(u, field, walls, [0, 2], isWanted, options);
  return {
    alongNormal: [along(() => true), tolerance * size],
    asymptotic: [along((depth) => depth < 1e-3 * radius, { method: "asymptotic", order: 8 }), tolerance * size],
  };
}

/** The density and the rules that use it. Quadrature is exact from five steps inwards, and subtraction errs by O(ε). */
function paperPromises(u, { field, walls, inside, size, steepest }, tolerance, density) {
  const [{ boundary }] = walls;
  const step = largest(
    range(u.n, (j) => {
      const [from, to] = [j, j + 1].map((k) => boundary.point((2 * Math.PI * k) / u.n));
      return Math.hypot(to[0] - from[0], to[1] - from[1]);
    }),
  );
  const deep = inside.filter((point) => boundary.closest(point).distance > 2.5 * step);
  const parameters = landmarks();
  const densities = parameters.map((t) => u.density(t));
  const layer = doubleLayer(
    boundary,
    (_, __, t) => u.density(t),
    tolerance > 1e-10 ? { tolerance: tolerance / 10 } : {},
  );
  const subtraction = (depth) => [
    normalError(u, field, walls, [0, 2], (own) => own <= depth, { method: "subtraction" }),
    tolerance * size + depth * steepest,
  ];
  return {
    ...(density && { density: [largestError(densities, parameters.map(density)), tolerance * largest(densities)] }),
    "the density's layer": [
      largestError(layer.evaluate(inside), inside.map(field.value)),
      tolerance * size + layer.errorEstimate,
    ],
    quadrature: [largestError(u.evaluate(deep, { method: "quadrature" }), deep.map(field.value)), tolerance * size],
    "subtraction within 1e-10": subtraction(1e-10),
    "subtraction within 1e-4": subtraction(1e-4),
  };
}

/** `withData` does not refine, so all that it promises is an honest estimate. */
function reusePromises(earlier, { conditions }, { table, size }, { neumannRounding = 0 }) {
  let u;
  try {
    u = earlier.withData(conditions.map(({ dirichlet, neumann }) => dirichlet ?? neumann));
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error;
    u = error.solution;
  }
  const error = largestError(u.evaluate(table.targets), table.values);
  return { withData: [error, Math.max(2 * u.errorEstimate, neumannRounding * size)] };
}

/**
 * Solves each problem (textbook.ts) at each tolerance, where undefined is the default, and yields [label, promises].
 * Each problem's data also go through `withData` of the last solution with the same kinds of condition.
 * `allowances` are the manual's for harder shapes: `gradientFloor`, `neumannRounding` and `lossPerTerm`.
 * `autoOnly` leaves out the paper's methods and the series, which take seconds each on the thinnest shapes.
 */
export function* sweep(problems, tolerances, allowances = {}) {
  const solutions = new Map();
  for (const problem of problems) {
    const { name, conditions, side, field, fluxes, density } = problem;
    const exact = reference(field, wallsOf(problem), side === "exterior" ? fluxes[0] : 0);
    for (const given of tolerances) {
      const tolerance = given ?? 1e-12;
      const u = solveLaplace(conditions, { side, tolerance: given });
      const key = [side, tolerance, conditions.map((condition) => "neumann" in condition)].join();
      const hasRules = side === "interior" && conditions.length === 1 && conditions[0].dirichlet;
      yield [
        `${name}, at ${tolerance}`,
        {
          ...valuePromises(u, exact, tolerance, allowances),
          flux: [largestError(range(fluxes.length, u.flux), fluxes), 2 * tolerance * (largest(fluxes) || exact.size)],
          ...(given === tolerances[0] &&
            !allowances.autoOnly && {
              ...seriesPromises(u, exact, tolerance, allowances),
              ...normalPromises(u, exact, tolerance),
            }),
          ...(hasRules && !allowances.autoOnly && paperPromises(u, exact, tolerance, density)),
          ...(solutions.has(key) && reusePromises(solutions.get(key), problem, exact, allowances)),
        },
      ];
      solutions.set(key, u);
    }
  }
}

/** The same for a layer potential, with a field for each side. On the boundary it gives the mean of the two. */
export function* sweepLayer(layer, boundary, density, fields, tolerances, { gradientFloor = 0 } = {}) {
  const sides = ["interior", "exterior"];
  const parameters = [...landmarks(), ...range(211, (j) => (2 * Math.PI * j) / 211)];
  const points = parameters.map((t) => boundary.point(t));
  const limits = sides.map((side) => points.map(fields[side].value));
  const strength = 1e9 * fields.exterior.gradient([1e9, 0])[0];
  const size = largest([...limits.flat(), strength / 100]);
  const [inner, outer] = sides.map((side, k) => {
    const walls = [{ boundary, sign: k ? -1 : 1 }];
    const targets = [...scattered(walls).inside, ...rays(walls, landmarks())];
    return tabulate(
      fields[side],
      targets.filter((point) => boundary.closest(point).distance > 5e-14),
    );
  });
  const table = joinTables(inner, outer);
  for (const given of tolerances) {
    const tolerance = given ?? 1e-12;
    const u = layer(boundary, density, { tolerance: given });
    const { value, gradient } = errorsAt(u, table);
    const limitError = largestError(
      sides.flatMap((side) => parameters.map((t) => u.limit(t, side))),
      limits.flat(),
    );
    const means = limits[0].map((limit, j) => (limit + limits[1][j]) / 2);
    yield [
      `at ${tolerance}`,
      {
        values: [value, tolerance * size],
        limits: [limitError, tolerance * size],
        "on the boundary": [largestError(u.evaluate(points), means), tolerance * size],
        "error against estimate": [Math.max(value, limitError), 2 * u.errorEstimate],
        gradients: [gradient, Math.max(100 * tolerance, gradientFloor) * largest(table.gradients)],
      },
    ];
  }
}
