// The choice between the two solvers in the plane, which is made for each problem. Equal steps suit smooth curves with
// smooth data. Panels take everything else, and smooth problems whose few sharp features would crowd a whole curve.

import type { Accuracy, Branch, Engine, Outcome, Problem, Progress, Solved } from "../engine.js";
import { InputError } from "../errors.js";
import { CurveShape } from "../geometry/curves/curve.js";
import { fitCurve } from "../geometry/curves/fit-curve.js";
import { pathOf } from "../geometry/curves/outlines.js";
import type { Path } from "../geometry/curves/path.js";
import { largest, sum } from "../numerics/vectors.js";
import type { BoundaryData, Point2 } from "../types.js";
import { layOut } from "./panels/layout.js";
import { PanelLayer } from "./panels/potential.js";
import { PanelProblem } from "./panels/solve.js";
import { MOST_NODES } from "./periodic/counts.js";
import { planeLayer } from "./periodic/potential.js";
import { solvePlane } from "./periodic/solve.js";

export type PlaneShape = CurveShape | Path;
type Data = BoundaryData<Point2, number>;

const MOST_CURVES = 2048;
/** Equal steps are not questioned up to this many nodes, or this many for each curve. */
const FEW_NODES = 3000;
const FEW_NODES_EACH = 128;
/** A piece of a curve, or of the fit of its data, costs the panels about as much as this many equal steps. */
const STEPS_PER_PIECE = 60;
/** Equal steps gain little past this many nodes on input that is not smooth. */
const MOST_ROUGH_NODES = 16384;
/** Panels need a curve to be this share of the size of the coordinates. */
const LEAST_FOR_PANELS = 1e-9;

/** A problem for the panels whose data are fitted, but which is not yet solved. */
interface Prepared<R> {
  readonly pieces: number;
  /** Whether it has a corner, or its data a jump or a kink. */
  readonly rough: boolean;
  solve(progress: Progress): R;
}

function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

function isCurve(shape: PlaneShape): boolean {
  return shape instanceof CurveShape || (shape.options.closed && !shape.options.corners);
}

/** A curve as a Fourier series, even if it has corners, with data that still see its own points. */
function onEqualSteps(shape: PlaneShape, data: Data): { shape: CurveShape; data: Data } {
  if (shape instanceof CurveShape) return { shape, data };
  return {
    shape: fitCurve("curve", (t) => shape.point(t)),
    data: typeof data === "number" ? data : (_, normal, t) => data(shape.point(t), normal, t),
  };
}

/**
 * Runs on equal steps, or gives up as soon as they would take more nodes than are `affordable`. Samples count as nodes
 * only if the problem `isRough`: smooth data can need many more of them than of nodes, as a flux does at a sharp tip.
 */
function within<R>(
  affordable: (nodes: number) => boolean,
  isRough: () => boolean,
  accuracy: Accuracy,
  run: (accuracy: Accuracy) => R,
): R | undefined {
  const tooMany = new Error("Equal steps would take too many nodes.");
  let running = true;
  try {
    return run({
      ...accuracy,
      approve(nodes) {
        if (running && !affordable(nodes)) throw tooMany;
      },
      onTooFew(samples) {
        if (running && !affordable(samples) && isRough()) throw tooMany;
      },
    });
  } catch (error) {
    if (error !== tooMany) throw error;
    return undefined;
  } finally {
    running = false;
  }
}

interface Choice<R> {
  readonly result: R;
  /** For a result on panels: the same on equal steps, for the paper's methods. It throws where they do not apply. */
  readonly twin?: () => R;
  readonly rough?: boolean;
}

function choose<R extends Outcome<number>>(
  shapes: readonly PlaneShape[],
  accuracy: Accuracy,
  progress: Progress,
  stepped: (accuracy: Accuracy, progress: Progress) => R,
  prepare: () => Prepared<R>,
  branchOf: (result: R) => Branch<number>,
): Choice<R> {
  if (accuracy.n) return { result: stepped(accuracy, progress) };
  const panels = once(prepare);
  const smooth = shapes.every((shape) => shape instanceof CurveShape);
  const magnitude = largest(shapes.map(({ data }) => data.magnitude));
  const tiny = shapes.some(({ data }) => data.scale < LEAST_FOR_PANELS * magnitude);
  const affordable = (nodes: number): boolean =>
    tiny ||
    nodes <= Math.max(FEW_NODES, FEW_NODES_EACH * shapes.length) ||
    (!panels().rough && nodes <= Math.min(MOST_NODES, STEPS_PER_PIECE * panels().pieces));
  const isRough = (): boolean => panels().rough;
  // Where the tangent turns at a rate r, the error falls as exp(−2n / r).
  const forTips = sum(
    shapes.map((shape) => (shape instanceof CurveShape ? (-Math.log(accuracy.tolerance) * shape.topTurn) / 2 : 0)),
  );
  const first =
    smooth && affordable(forTips) ? within(affordable, isRough, accuracy, (own) => stepped(own, progress)) : undefined;
  if (first && (!first.failure || tiny || !panels().rough)) return { result: first };

  const result = panels().solve(progress);
  const { rough } = panels();
  const onSteps = once(() =>
    within(
      (nodes) => nodes <= (rough ? MOST_ROUGH_NODES : MOST_NODES),
      isRough,
      accuracy,
      (own) => stepped(own, () => {}),
    ),
  );
  if (result.failure && smooth && !rough && onSteps() && !onSteps()!.failure) return { result: onSteps()! };
  const twin = once((): R => {
    const found = onSteps();
    if (found && !found.failure) {
      const gaps = [0.3, 1.9, 4.4].map((t) => branchOf(found).series(t, 1, 0)[0] - branchOf(result).series(t, 1, 0)[0]);
      if (largest(gaps) <= 100 * (found.errorEstimate + result.errorEstimate)) return found;
      throw new InputError(
        "The paper's methods read the data again, and they have changed since the solve. Solve again.",
      );
    }
    throw new InputError(
      `The paper's methods, density and the higher terms of normalSeries need equal steps, which cannot resolve ${rough ? "a corner, a jump or a kink" : "so narrow a feature"} to the tolerance. Use "auto", or give n.`,
    );
  });
  return { result, twin, rough };
}

/** A branch on panels whose higher terms along the normal come from equal steps. */
function withTwinSeries(branch: Branch<number>, rough: boolean, twin: () => Branch<number>): Branch<number> {
  return { ...branch, series: (t, order, c) => (order <= (rough ? 2 : 1) ? branch : twin()).series(t, order, c) };
}

function twinRules(twin: () => Outcome<number>): Outcome<number>["rules"] {
  return {
    density: (t) => twin().rules!.density(t),
    quadrature: (targets) => twin().rules!.quadrature(targets),
    subtraction: (t, depths) => twin().rules!.subtraction(t, depths),
    terms: (t) => twin().rules!.terms(t),
  };
}

function refuseN(where: string, { n }: Accuracy): void {
  if (n === undefined) return;
  throw new InputError(
    `${where}: n is ${n}, but it counts equal steps round closed curves with Dirichlet or Neumann data. Here the tolerance places the nodes: give that instead.`,
  );
}

function solve(
  problem: Problem<PlaneShape, Point2, number>,
  accuracy: Accuracy,
  progress: Progress,
): Solved<Point2, number> {
  const { conditions, exterior, gradient, ground } = problem;
  const where = "solveLaplace";
  const shapes = conditions.map(({ shape }) => shape);
  const curves = shapes.filter(isCurve).length;
  if (curves > MOST_CURVES)
    throw new InputError(`${where}: there are ${curves} curves. A 2D problem has at most ${MOST_CURVES} curves.`);
  const prepare = (): PanelProblem => {
    const layout = layOut({
      where,
      conditions: conditions.map((own) => ({ ...own, shape: pathOf(own.shape) })),
      exterior,
      ground,
    });
    return new PanelProblem(
      layout,
      conditions.map(({ data }) => data),
      gradient ?? [0, 0],
      accuracy,
    );
  };
  if (
    curves < shapes.length ||
    gradient ||
    ground !== undefined ||
    conditions.some(({ kind }) => kind !== "dirichlet" && kind !== "neumann")
  ) {
    refuseN(where, accuracy);
    return prepare().solve(progress);
  }

  const stepped = (own: Accuracy, onProgress: Progress): Solved<Point2, number> =>
    solvePlane(
      { exterior, conditions: conditions.map((given) => ({ ...given, ...onEqualSteps(given.shape, given.data) })) },
      own,
      onProgress,
    );
  const { result, twin, rough = false } = choose(shapes, accuracy, progress, stepped, prepare, (own) => own);
  const afresh = (data: readonly Data[]): Solved<Point2, number> =>
    solve({ ...problem, conditions: conditions.map((own, c) => ({ ...own, data: data[c] })) }, accuracy, () => {});
  if (!twin) return result;
  const rules =
    !exterior && conditions.length === 1 && conditions[0].kind === "dirichlet" ? twinRules(twin) : undefined;
  return { ...result, ...withTwinSeries(result, rough, twin), rules, withoutPaper: undefined, withData: afresh };
}

export const planeEngine: Engine<Point2, number, PlaneShape> = {
  dimension: 2,
  defaultTolerance: 1e-12,
  mostBoundaries: 1 << 16,
  resolutions: [4, MOST_NODES],
  mostOrder: 8,
  solve,
  layer(kind, shape, density, accuracy, progress) {
    const prepare = (): PanelLayer => new PanelLayer(kind, pathOf(shape), density, accuracy);
    if (!isCurve(shape)) {
      refuseN(`${kind}Layer`, accuracy);
      return prepare().solve(progress);
    }
    const {
      result,
      twin,
      rough = false,
    } = choose(
      [shape],
      accuracy,
      progress,
      (own, onProgress) => {
        const stepped = onEqualSteps(shape, density);
        return planeLayer(kind, stepped.shape, stepped.data, own, onProgress);
      },
      prepare,
      ({ sides }) => sides.interior,
    );
    if (!twin) return result;
    const [interior, exterior] = (["interior", "exterior"] as const).map((side) =>
      withTwinSeries(result.sides[side], rough, () => twin().sides[side]),
    );
    return {
      ...result,
      sides: { interior, exterior },
      rules: kind === "double" ? twinRules(twin) : undefined,
      withoutPaper: undefined,
    };
  },
};
