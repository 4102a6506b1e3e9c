// One harmonic polynomial for all of the domain that lies in a cell.
//
// It is fitted by least squares on the boundary of that region: to the trace on the surface, and to quadrature on the
// cell's faces. Its error is harmonic, so by the maximum principle the residual there bounds the error within. The
// size of a cell is therefore set by how smooth u is, and not by how near the surface is.

import { SUMMARY } from "../../kernels/patches.js";
import { gaussGrid, nodeDirections } from "../../numerics/sphere-grid.js";
import { cross, dot, length, times, tripleAt } from "../../numerics/triples.js";
import { largest } from "../../numerics/vectors.js";
import {
  addField,
  addSources,
  degreeFor,
  emptyExpansion,
  MOST_EXPANSION_DEGREE,
  Samples,
  type Expansion,
} from "../multipole/expansion.js";
import { OVERLAP, type Cell } from "./cell.js";
import type { DirectField } from "./direct.js";
import type { Patch } from "./patches.js";
import { SURFACE_FIELDS, surfaceTable } from "./table.js";
import { ACROSS, DIRECTION, DOWN, POINT, TILE, tilesInCube } from "./tiles.js";

/** The degree of a fit to the whole surface. There is only one, so it can afford more. */
const WHOLE_DEGREE = 24;
/** A fit of this degree is cheap, and tells the rate at which a higher one would converge. */
const TRIAL_DEGREE = 6;
/** The series starts at about this share of the largest |u|. It was tuned for speed on charged ellipsoids. */
const LEADING_TERM = 1e-4;
/** Samples for each coefficient, at least. */
const OVERSAMPLING = 1.7;
/** The error between the samples is taken to be at most this many times the residual. Ellipsoids gave up to 1.8. */
const BETWEEN_SAMPLES = 2;
/** A fit's gradient errs by up to this many times its residual over its half-side (Markov's inequality). */
const SLOPE_LOSS = 25;
/** Samples on a face stay this share of the half-side clear of the surface, where quadrature is slow and noisy. */
const CLEAR = 0.2;
/** Normal derivatives stand in for those samples. Each counts as the change over this share of the half-side. */
const FLUX_STEP = 0.1;
/** The surface is sampled in a cube this much larger, so that its samples pass the faces. */
const SURFACE_OVERLAP = 1.12;
/** Nodes along a face for each degree, and the least number of samples on the faces for each coefficient. */
const FACE_NODES = 0.62;
const LEAST_ON_FACES = 0.3;
/** At a depth d, rounded positions cost quadrature without μ* up to this many units of rounding times μ / d. */
const ROUNDING_LOSS = 8;
const LEAST_HALF = 1e-6;

export class Fits {
  /** The degree of a cell's fit. Its cost grows as degree⁶, and the number of cells as precision^(−2 / degree). */
  readonly degree: number;
  /** The body lies within this distance of its origin. */
  readonly radius: number = 0;
  /** Three times the volume over the area: the radius of a ball, and 1.5 times the thickness of a plate. */
  readonly girth: number;
  /** A smaller cell's samples would lose more to rounding than its fit may. */
  readonly leastHalf: number;
  /** Targets above this depth are left to the series, if no fit serves them. */
  readonly shallow: number;
  /** For a cell's far field, relative to the density. */
  readonly precision: number;

  /** `depthsOf` tells how far points lie in the domain. */
  constructor(
    private readonly direct: DirectField,
    tiles: Float64Array,
    private readonly depthsOf: (points: Float64Array) => Float64Array,
  ) {
    const { allowed, sizes, degrees } = direct.snapshot;
    let volume = 0;
    let area = 0;
    for (let t = 0; t < tiles.length; t += TILE) {
      const normal = cross(tripleAt(tiles, t + DOWN), tripleAt(tiles, t + ACROSS));
      volume += dot(normal, tripleAt(tiles, t + POINT));
      this.radius = Math.max(this.radius, 1.05 * length(tripleAt(tiles, t + POINT)));
      area += Math.sqrt(dot(normal, normal));
    }
    this.girth = Math.abs(volume) / area;
    this.degree = Math.max(8, Math.min(16, Math.round(Math.log10(sizes.value / allowed.cell) + 5) || 0));
    const rounded = (ROUNDING_LOSS * Number.EPSILON * sizes.density) / allowed.cell || 0;
    this.leastHalf = Math.max(LEAST_HALF, rounded / CLEAR / 2);
    this.shallow = Math.max((0.05 * this.girth) / degrees, rounded);
    this.precision = Math.min(1e-5, allowed.cell / sizes.density / 2 || 0);
  }

  /** The residual that a fit of some half-side may leave. */
  private allowedResidual(half: number): number {
    const { cell, slope, rounding } = this.direct.snapshot.allowed;
    const forSlope = (slope * Math.min(half, this.girth)) / SLOPE_LOSS;
    return Math.min(cell / BETWEEN_SAMPLES, Math.max(forSlope, rounding));
  }

  /** Adds the trace at one of the tiles' points in each of bins³ bins of a cube, for each sheet of the surface there. */
  private addSurface(samples: Samples, tiles: Float64Array, { centre }: Cell, half: number, bins: number): void {
    const taken = new Uint8Array(2 * bins ** 3);
    const chosen: number[] = [];
    for (let t = 0; t < tiles.length; t += TILE) {
      let bin = 0;
      for (let k = 0; k < 3 && bin >= 0; k++) {
        const share = (tiles[t + POINT + k] - centre[k] + half) / (2 * half);
        bin = share >= 0 && share < 1 ? bin * bins + Math.floor(share * bins) : -1;
      }
      if (bin < 0) continue;
      const sheet = dot(cross(tripleAt(tiles, t + DOWN), tripleAt(tiles, t + ACROSS)), [1, 1.3, 1.7]) > 0 ? 1 : 0;
      if (!taken[2 * bin + sheet]) chosen.push(t);
      taken[2 * bin + sheet] = 1;
    }
    const directions = new Float64Array(3 * chosen.length);
    chosen.forEach((t, j) => directions.set(tiles.subarray(t + DIRECTION, t + DIRECTION + 3), 3 * j));
    const traces = this.direct.series.traceAt(directions);
    chosen.forEach((t, j) => {
      samples.addValue(tiles, t + POINT, traces[2 * j]);
      const normal = cross(tripleAt(tiles, t + DOWN), tripleAt(tiles, t + ACROSS));
      const weight = (FLUX_STEP * half) / length(normal);
      const solidAngle = Math.sin(tiles[t]) * tiles[t + 2] * tiles[t + 3];
      samples.addChange(
        times(weight * this.direct.shape.data.orientation, normal),
        weight * solidAngle * traces[2 * j + 1],
      );
    });
  }

  /** The points of a grid of Chebyshev's nodes on each face of a cube that lie well within the domain. */
  private facePoints({ centre }: Cell, half: number, side: number): Float64Array {
    const nodes = Array.from({ length: side }, (_, j) => half * Math.cos((Math.PI * (j + 0.5)) / side));
    const points = new Float64Array(18 * side * side);
    for (let face = 0, p = 0; face < 6; face++) {
      const [a, b, c] = [face % 3, (face + 1) % 3, (face + 2) % 3];
      for (let j = 0; j < side * side; j++, p += 3) {
        points[p + a] = centre[a] + (face < 3 ? half : -half);
        points[p + b] = centre[b] + nodes[j % side];
        points[p + c] = centre[c] + nodes[Math.floor(j / side)];
      }
    }
    const depths = this.depthsOf(points);
    let end = 0;
    for (let i = 0; i < depths.length; i++)
      if (depths[i] >= CLEAR * half) for (let k = 0; k < 3; k++) points[end++] = points[3 * i + k];
    return points.subarray(0, end);
  }

  /** The fit of an open cell, if one is good enough. */
  ofCell(cell: Cell): Expansion | undefined {
    const { direct, degree } = this;
    const half = OVERLAP * cell.half;
    const terms = (degree + 1) ** 2;
    const allowed = this.allowedResidual(cell.half);
    let tiles = this.tilesOf(cell);
    // A cell with little of the domain in it is sampled more densely.
    for (let density = 1; density < 5; density *= 1.5) {
      const points = this.facePoints(cell, half, Math.ceil(FACE_NODES * density * (degree + 1)));
      if (points.length / 3 < LEAST_ON_FACES * terms) continue;
      const samples = new Samples(cell.ball);
      const bins = Math.round(density * (degree + 1));
      if (density > 1) tiles = tilesInCube(direct.shape, tiles, cell.centre, SURFACE_OVERLAP * half, (2 * half) / bins);
      this.addSurface(samples, tiles, cell, SURFACE_OVERLAP * half, bins);
      if (samples.count + points.length / 3 < OVERSAMPLING * terms) continue;
      // The trace is cheap to sample. If it cannot be fitted even by itself, the quadrature is saved.
      if (samples.count > terms && samples.fit(TRIAL_DEGREE, allowed).residual > this.trialResidual(allowed))
        return undefined;
      const sums = cell.sum(direct.patches, points, false);
      sums.forEach((value, i) => samples.addValue(points, 3 * i, value + direct.snapshot.offset));
      const { expansion, residual } = samples.fit(degree, allowed / 2, 10 * allowed);
      return residual <= allowed ? expansion : undefined;
    }
    return undefined;
  }

  /** What a geometric series that leaves `allowed` at the full degree leaves at TRIAL_DEGREE. */
  private trialResidual(allowed: number): number {
    const first = LEADING_TERM * this.direct.snapshot.sizes.value;
    return first * (allowed / first) ** ((TRIAL_DEGREE + 1) / (this.degree + 1));
  }

  private tilesOf(cell: Cell): Float64Array {
    const half = OVERLAP * cell.half;
    return (cell.tiles ??= tilesInCube(
      this.direct.shape,
      this.tilesOf(cell.parent!),
      cell.centre,
      SURFACE_OVERLAP * half,
      (2 * half) / (this.degree + 1),
    ));
  }

  /** One fit for the whole domain, if one is good enough: a polynomial inside, and a multipole expansion outside. */
  ofWhole(): Expansion | undefined {
    const { snapshot, shape, series } = this.direct;
    const { exterior } = snapshot;
    if (exterior && !(shape.locate([0, 0, 0]).depth > 0)) return undefined;
    const samples = new Samples({ centre: [0, 0, 0], radius: 1, outgoing: exterior });
    const directions = nodeDirections(gaussGrid(WHOLE_DEGREE + 4, 2 * WHOLE_DEGREE + 2));
    const places = surfaceTable(shape.data).at(directions);
    const traces = series.traceAt(directions);
    for (let i = 0; 2 * i < traces.length; i++) samples.addValue(places, SURFACE_FIELDS * i, traces[2 * i]);
    const allowed = this.allowedResidual(1);
    const { expansion, residual } = samples.fit(
      WHOLE_DEGREE,
      allowed / 4,
      snapshot.degrees > WHOLE_DEGREE + 8 ? 100 * allowed : Infinity,
    );
    return residual <= allowed && this.holdsOnSurface(expansion, BETWEEN_SAMPLES * allowed) ? expansion : undefined;
  }

  /** Whether an expansion meets the trace on a grid that resolves the trace. */
  private holdsOnSurface(expansion: Expansion, allowed: number): boolean {
    const { snapshot, shape, series } = this.direct;
    const rows = Math.min(256, 2 * Math.max(snapshot.degrees, WHOLE_DEGREE, shape.degreesWithin(1e-3)));
    const directions = nodeDirections(gaussGrid(rows, 2 * rows + 1));
    const places = surfaceTable(shape.data).at(directions);
    const traces = series.traceAt(directions);
    const errors = new Float64Array(traces.length / 2).map((_, i) => -traces[2 * i]);
    addField(
      expansion,
      directions.map((_, j) => places[SURFACE_FIELDS * ((j / 3) | 0) + (j % 3)]),
      false,
      errors,
    );
    return largest(errors) <= allowed;
  }

  /** The multipole expansion of all patches, for targets at least `distance` from the origin. */
  ofBeyond(distance: number): Expansion {
    const degree = Math.min(
      MOST_EXPANSION_DEGREE,
      degreeFor(this.radius / distance, Math.max(this.precision, Number.EPSILON)),
    );
    const expansion = emptyExpansion({ centre: [0, 0, 0], radius: 1, outgoing: true }, degree);
    const add = (patch: Patch): void => {
      if (length(tripleAt(patch.data, SUMMARY)) + patch.data[SUMMARY + 4] > distance)
        this.direct.patches.split(patch).forEach(add);
      else addSources(expansion, patch.data.subarray(0, SUMMARY), degree);
    };
    this.direct.patches.roots.forEach(add);
    return expansion;
  }
}
