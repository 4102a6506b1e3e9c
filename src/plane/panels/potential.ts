// Layer potentials of a given density on panels. Nothing is solved: the double layer is the field of μ = ∓density, and
// the single layer that of q = ∫ density ds. Each panel gets the order that holds them, and what it leaves is the error.

import type { Accuracy, Layer, LayerKind, Progress } from "../../engine.js";
import { measureBox } from "../../geometry/curves/box-tree.js";
import type { Path } from "../../geometry/curves/path.js";
import { pointOn } from "../../geometry/curves/piece.js";
import { MOST_ORDER } from "../../kernels/panels.js";
import { ErrorBudget } from "../../numerics/error-budget.js";
import { legendreAt, panelTables } from "../../numerics/legendre.js";
import { END, MIDDLE, span, START, within } from "../../numerics/spots.js";
import { EPSILON, largest, TWO_PI } from "../../numerics/vectors.js";
import type { BoundaryData, Point2 } from "../../types.js";
import { PanelField } from "../evaluate/panel-field.js";
import { gradientAims, shapeFlaw, sizeOf } from "./assess.js";
import { branchOf, snapshotOf } from "./branch.js";
import { findCorners, isKinked } from "./corners.js";
import { fitToData } from "./grading.js";
import type { Layout } from "./graph.js";
import { balance, imbalanceAt, integralOnPanel, onPanel, partUnder } from "./loads.js";
import { Mesh, type Panel } from "./mesh.js";
import { fitProfiles, partsOf, type Fitted, type Profiles } from "./profiles.js";
import { accuracyFor } from "./solve.js";
import { chargeOf } from "./superpose.js";
import { Sums } from "./system.js";

const MOST_ROUNDS = 12;
/** The density is held to this share of the tolerance, which leaves room for its derivative in the gradient. */
const SHARE = 1e-2;

/** The density's shapes, and how far each panel's polynomial misses it at the Gauss nodes. */
function densityOn(
  kind: LayerKind,
  mesh: Mesh,
  profiles: Profiles,
  normalSide: number,
): { shapes: Float64Array; misfits: number[] } {
  const shapes = new Float64Array(mesh.firstTerms[mesh.panels.length]);
  const series = new Float64Array(shapes.length);
  const value = new Float64Array(2);
  const part = Number(kind === "single");
  const misfits = mesh.panels.map((panel, k) => {
    const profile = profiles[2 * panel.edge]!;
    const given = part ? integralOnPanel(mesh, k, profile) : onPanel(profile, panel);
    const valueAt = (sample: number): number => (part ? 1 : -normalSide) * given(mesh.parameters[sample]);
    mesh.addShapes(k, valueAt, shapes, mesh.firstTerms[k] + part);
    mesh.toLegendre(k, shapes, series, mesh.firstTerms[k]);
    const own = series.subarray(mesh.firstTerms[k], mesh.firstTerms[k + 1]);
    return largest(
      panelTables(panel.order).samples.map((xi, i) => {
        legendreAt(own, xi, mesh.heights[mesh.firstSamples[k] + i], value)[part] -= valueAt(mesh.firstSamples[k] + i);
        return Math.hypot(...value);
      }),
    );
  });
  // A step in μ that its fit explains would put a false vortex at the joint.
  for (const joint of mesh.joints) {
    const errors = joint.map(
      (end) => partUnder(profiles[2 * mesh.panels[end >> 1].edge]!, mesh.panels[end >> 1]).error,
    );
    if (Math.abs(imbalanceAt(mesh, joint, shapes)) <= 16 * (largest(errors) + EPSILON * largest(shapes)))
      balance(mesh, joint, joint, shapes);
  }
  return { shapes, misfits };
}

function layoutOf(kind: LayerKind, path: Path, density: BoundaryData<Point2, number>): Layout {
  const { pieces, options } = path;
  const vertices = [...pieces.map(({ start }) => start), ...(options.closed ? [] : [pieces[pieces.length - 1].end])];
  const edges = pieces.map((piece, e) => {
    const ends = [e, (e + 1) % vertices.length] as const;
    return { piece: { ...piece, end: vertices[ends[1]] }, owner: 0, ends, permittivity: [1, 1] as const };
  });
  const conditions = [
    {
      shape: path,
      kind: kind === "single" ? "neumann" : "dirichlet",
      data: density,
      index: 0,
      coefficient: 0,
    } as const,
  ];
  return { where: `${kind}Layer`, conditions, exterior: true, vertices, edges, ...measureBox(path.box) };
}

function layerOn(
  kind: LayerKind,
  { layout, profiles, size: suggested, flaw }: Fitted,
  rough: boolean,
  accuracy: Accuracy,
  progress: Progress,
): Layer<number> {
  const path = layout.conditions[0].shape;
  const aim = Math.max(SHARE * accuracy.tolerance, 16 * EPSILON) * suggested;
  let panels: readonly Panel[] = fitToData(
    layout.edges.map((_, edge) => ({ edge, from: START, to: END, order: 4 })),
    profiles,
  );
  for (let round = 0; ; round++) {
    progress(round / MOST_ROUNDS);
    const mesh = new Mesh(layout, panels);
    const { shapes, misfits } = densityOn(kind, mesh, profiles, path.normalSide);
    const forGradients = rough ? [] : gradientAims(mesh, shapes, accuracy.tolerance / 10);
    const passes = misfits.map((misfit, k) => {
      const rounding = 32 * EPSILON * largest(shapes.subarray(mesh.firstTerms[k], mesh.firstTerms[k + 1]));
      return misfit <= Math.min(aim, Math.max(rounding, forGradients[k] ?? Infinity));
    });
    if (round < MOST_ROUNDS && passes.includes(false)) {
      panels = panels.flatMap((panel, k) => {
        const middle = within(panel.from, panel.to, MIDDLE);
        if (passes[k] || span(panel.from, middle) <= 0) return [panel];
        return panel.order < MOST_ORDER
          ? [{ ...panel, order: Math.min(MOST_ORDER, panel.order + 6) }]
          : [
              { ...panel, to: middle },
              { ...panel, from: middle },
            ];
      });
      continue;
    }
    const constant = (-chargeOf(mesh, shapes) * Math.log(mesh.scale)) / TWO_PI;
    const field = new Sums(mesh, 1e-3).fieldOf(shapes, 1).map((part) => part + constant);
    const state = { shapes, field, wanted: field, constant, gradient: [0, 0], origin: [0, 0] } as const;
    const size = sizeOf(mesh, state);
    const budget = new ErrorBudget(
      accuracy,
      size,
      [flaw, shapeFlaw(mesh, shapes, rough)],
      16 * EPSILON * Math.max(size, largest(shapes)),
    );
    const errorEstimate = largest(misfits) + budget.floor;
    const worst = panels[misfits.indexOf(largest(misfits))];
    const unresolved = {
      message: "The panels do not resolve the density.",
      point: pointOn(layout.edges[worst.edge].piece, worst.from),
    };
    const flat = layout.vertices.map(() => false);
    const snapshot = snapshotOf(mesh, state, { errorEstimate, tips: [], flat, bounded: false, mean: true });
    const evaluator = new PanelField(snapshot);
    const [interior, exterior] = [1, -1].map((towards) => branchOf(mesh, snapshot, () => towards, evaluator));
    return {
      n: mesh.nodes,
      size,
      errorEstimate,
      failure: budget.failure(errorEstimate, unresolved, ""),
      withoutPaper: "corners, ends or jumps",
      sides: { interior, exterior },
    };
  }
}

/** A potential whose density is fitted, so that its size is known before it is built. */
export class PanelLayer {
  readonly pieces: number;
  readonly rough: boolean;
  private readonly fitted: Fitted;

  constructor(
    private readonly kind: LayerKind,
    path: Path,
    density: BoundaryData<Point2, number>,
    private readonly accuracy: Accuracy,
  ) {
    const { layout, profiles } = (this.fitted = fitProfiles(
      layoutOf(kind, path, density),
      [density],
      accuracy.tolerance,
      () => [path.normalSide, 0],
    ));
    this.pieces = partsOf(profiles);
    this.rough =
      layout.edges.length > path.pieces.length ||
      findCorners(layout).some((corner) => !corner.flat || isKinked(layout, corner, profiles));
  }

  solve(progress: Progress): Layer<number> {
    return layerOn(this.kind, this.fitted, this.rough, accuracyFor(this.rough, this.accuracy), progress);
  }
}
