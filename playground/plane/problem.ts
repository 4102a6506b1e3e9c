// The problem that a state describes: its solution, the truth to compare with, and its code.

import { circle, curveThrough, ellipse, kite, solveLaplace, star } from "layerpot";
import type { Curve, EvaluateOptions, Point2, Solution } from "layerpot";
import type { State } from "../link/state.js";

const HOLE_RADIUS = 0.2;

const PRESETS = {
  kite: { make: kite, code: "kite()", handles: 12 },
  star: { make: star, code: "star()", handles: 20 },
  ellipse: { make: () => ellipse({ radii: [1.7, 0.9] }), code: "ellipse({ radii: [1.7, 0.9] })", handles: 8 },
};

/** Harmonic data are their own solution, while the domain keeps clear of the source. */
const DATA: Record<State["data"], { f: (point: Point2) => number; code: string; harmonic?: true }> = {
  source: {
    f: ([x, y]) => Math.log(Math.hypot(x - 2.1, y - 1.6)),
    code: "Math.log(Math.hypot(x - 2.1, y - 1.6))",
    harmonic: true,
  },
  saddle: { f: ([x, y]) => x * x - y * y, code: "x * x - y * y", harmonic: true },
  waves: { f: ([x, y]) => Math.sin(3 * x) * Math.cos(3 * y), code: "Math.sin(3 * x) * Math.cos(3 * y)" },
  spot: { f: ([x, y]) => Math.exp(-((x - 1) ** 2) - y * y), code: "Math.exp(-((x - 1) ** 2) - y * y)" },
};

export const METHODS: Record<State["method"], EvaluateOptions> = {
  auto: { method: "auto" },
  quadrature: { method: "quadrature" },
  subtraction: { method: "subtraction" },
  order2: { method: "asymptotic", order: 2 },
  order3: { method: "asymptotic", order: 3 },
};

export interface Problem {
  /** The outline, then the hole if there is one. */
  readonly curves: readonly Curve[];
  readonly solution: Solution;
  readonly milliseconds: number;
  readonly methods: readonly State["method"][];
  /** What errors are measured against. */
  readonly truth: { readonly name: string; evaluate(points: Float64Array): Float64Array };
  readonly code: string;
}

function presetOf({ outline }: State): (typeof PRESETS)[keyof typeof PRESETS] {
  return PRESETS[outline === "custom" ? "kite" : outline];
}

function isCustom({ outline, points }: State): boolean {
  return outline === "custom" && points.length > 0;
}

export function outlineOf(state: State): Curve {
  return isCustom(state) ? curveThrough(state.points) : presetOf(state).make();
}

/** Two of the paper's methods are defined only without holes. */
export function methodsOf({ hole }: State): State["method"][] {
  const all = Object.keys(METHODS) as State["method"][];
  return all.filter((method) => !hole.length || (method !== "quadrature" && method !== "subtraction"));
}

/** The same for all states that need the same solve. */
export function keyOf({ outline, points, hole, data }: State): string {
  return JSON.stringify([outline, points, hole, data]);
}

/** The points by which the outline is dragged, flat. */
export function handlesOf(state: State): number[] {
  if (isCustom(state)) return state.points;
  const { make, handles } = presetOf(state);
  const { point } = make();
  return Array.from({ length: handles }, (_, j) => point((2 * Math.PI * j) / handles).map(roundedForUrl)).flat();
}

export function roundedForUrl(x: number): number {
  return Math.round(1000 * x) / 1000;
}

function codeFor(state: State): string {
  const outline = isCustom(state) ? `curveThrough([${state.points.join(", ")}])` : presetOf(state).code;
  const hole = `  { boundary: circle({ center: [${state.hole.join(", ")}], radius: ${HOLE_RADIUS} }), dirichlet: 0 },\n`;
  const names = [...(state.hole.length ? ["circle"] : []), outline.split("(")[0], "solveLaplace"];
  return `import { ${names.join(", ")} } from "layerpot";

const outline = ${outline};
const u = solveLaplace([
  { boundary: outline, dirichlet: ([x, y]) => ${DATA[state.data].code} },
${state.hole.length ? hole : ""}]);`;
}

/** Throws what the library throws. */
export function solve(state: State): Problem {
  const start = performance.now();
  const { f, harmonic } = DATA[state.data];
  const curves = [outlineOf(state)];
  if (state.hole.length) curves.push(circle({ center: [state.hole[0], state.hole[1]], radius: HOLE_RADIUS }));
  const conditions = curves.map((boundary, c) => ({ boundary, dirichlet: c === 0 ? f : 0 }));
  const solution = solveLaplace(conditions);

  let finer: Solution | undefined;
  const exact = (points: Float64Array): Float64Array =>
    new Float64Array(points.length / 2).map((_, i) => f([points[2 * i], points[2 * i + 1]]));
  const truth =
    harmonic && curves.length === 1 && !curves[0].contains([2.1, 1.6])
      ? { name: "the exact solution", evaluate: exact }
      : {
          name: "a solve on twice the nodes",
          evaluate: (points: Float64Array) =>
            (finer ??= solveLaplace(conditions, { n: 2 * solution.n })).evaluate(points),
        };
  const methods = methodsOf(state);
  return { curves, solution, methods, truth, code: codeFor(state), milliseconds: performance.now() - start };
}
