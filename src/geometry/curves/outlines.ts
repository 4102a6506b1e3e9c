// Paths from what users give: vertices, arcs, measured points, and curves that turn out to have corners.

import { brief, briefPoint, InputError } from "../../errors.js";
import { END, START } from "../../numerics/spots.js";
import { TWO_PI } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { touchingDistance } from "./arrangement.js";
import { joinBoxes, measureBox } from "./box-tree.js";
import type { CurveShape } from "./curve.js";
import { fitCurve } from "./fit-curve.js";
import { Path, reparametrise, reversePieces } from "./path.js";
import { chordLength, curvatureOn, distance, normalOn, STRAIGHT, type Piece } from "./piece.js";
import { tracePieces, type Position, type Traced } from "./trace-pieces.js";

/** A Fourier fit that is still off in one place with this many samples has a corner there, or may have. */
const SAMPLES_BEFORE_TRACING = 512;
/** Pieces whose directions differ by more than this at a joint, or would over their length, do not join smoothly. */
const KINK = 1e-6;

export function lineBetween(start: Point2, end: Point2): Traced {
  return { pieces: [{ start, end, bend: STRAIGHT, from: 0, to: 1 }], error: 0 };
}

/** The closed path of these edges, which meet end to end. Edge k of m gets t from 2πk / m to 2π(k + 1) / m. */
export function outlineOf(where: string, edges: readonly Traced[], position?: Position): Path {
  const corners: number[] = [];
  const pieces: Piece[] = [];
  edges.forEach((edge, k) => {
    corners.push(pieces.length);
    const to = k + 1 === edges.length ? TWO_PI : (TWO_PI * (k + 1)) / edges.length;
    for (const piece of reparametrise(edge.pieces, (TWO_PI * k) / edges.length, to)) pieces.push(piece);
  });
  const closed = pieces.map((piece, j) => ({ ...piece, end: pieces[(j + 1) % pieces.length].start }));
  const error = edges.reduce((most, edge) => Math.max(most, edge.error), 0);
  return new Path(where, { pieces: closed, error }, { closed: true, corners, position });
}

export function polygonOf(where: string, vertices: readonly Point2[]): Path {
  return outlineOf(
    where,
    vertices.map((vertex, k) => lineBetween(vertex, vertices[(k + 1) % vertices.length])),
  );
}

/** The outline of arcs that meet end to end, each in either direction. */
export function joinPaths(where: string, arcs: readonly Path[]): Path {
  const { size, magnitude } = measureBox(arcs.map(({ box }) => box).reduce(joinBoxes));
  const touching = touchingDistance(
    magnitude,
    arcs.reduce((most, { data }) => Math.max(most, data.error), 0),
  );
  const ends = arcs.map(({ pieces }) => [pieces[0].start, pieces[pieces.length - 1].end]);
  const gapTo = (k: number, point: Point2): number[] => ends[k % arcs.length].map((end) => distance(end, point));
  const backwards = [Math.min(...gapTo(1, ends[0][1])) > Math.min(...gapTo(1, ends[0][0])) + touching];
  arcs.forEach((_, k) => {
    const point = ends[k][backwards[k] ? 0 : 1];
    const gaps = gapTo(k + 1, point);
    backwards.push(k + 1 < arcs.length ? gaps[1] < gaps[0] : backwards[0]);
    const gap = gaps[Number(backwards[k + 1])];
    if (gap <= touching) return;
    throw new InputError(
      `${where}: arc ${k} ends at ${briefPoint(point, size)}, which is ${brief(gap, 2)} from arc ${(k + 1) % arcs.length}. Each arc must end where the next begins, and the last where the first does.`,
      { point },
    );
  });
  const position: Position = (t) => {
    const along = (t / TWO_PI - Math.floor(t / TWO_PI)) * arcs.length;
    const k = Math.min(arcs.length - 1, Math.floor(along));
    const own = backwards[k] ? k + 1 - along : along - k;
    return arcs[k].options.position?.(own) ?? arcs[k].point(own);
  };
  const edges = arcs.map(({ pieces, data }, k) => ({
    pieces: backwards[k] ? reversePieces(pieces) : pieces,
    error: data.error,
  }));
  return outlineOf(where, edges, arcs.some(({ options }) => options.position) ? position : undefined);
}

/** The stretch of a path between two parameters, in either order. */
export function partOf(where: string, whole: Path, from: number, to: number, position = whole.options.position): Path {
  const forward = whole.between(Math.min(from, to), Math.max(from, to));
  const pieces = reparametrise(from < to ? forward : reversePieces(forward), 0, 1);
  const period = (t: number): number => (whole.options.closed ? t - TWO_PI * Math.floor(t / TWO_PI) : t);
  return new Path(
    where,
    { pieces, error: whole.data.error },
    {
      closed: false,
      whole,
      isEdge: whole.options.isEdge,
      normalSide: whole.outline ? Math.sign(to - from) * whole.normalSide : 1,
      position: position && ((t) => position(period(from + t * (to - from)))),
    },
  );
}

const paths = /* @__PURE__ */ new WeakMap<CurveShape, Path>();

/** A smooth curve in pieces. */
export function pathOf(shape: CurveShape | Path): Path {
  if (shape instanceof Path) return shape;
  if (!paths.has(shape)) {
    const { origin, scale, error, flaw } = shape.data;
    const jet = shape.arcs.path.fastJet();
    const position: Position = (t) => {
      const local = jet(t, 1);
      return [origin[0] + scale * local[0], origin[1] + scale * local[1]];
    };
    const count = Math.max(1, shape.arcs.count / 256);
    const traced = tracePieces(
      "curve",
      position,
      Array.from({ length: count + 1 }, (_, j) => (TWO_PI * j) / count),
      0,
    );
    const options = { closed: true, normalSide: shape.orientation };
    paths.set(
      shape,
      new Path(
        "curve",
        { pieces: traced.pieces, error: traced.error + error, roughAt: flaw?.parameter as number },
        options,
      ),
    );
  }
  return paths.get(shape)!;
}

function hasCorner({ pieces }: Traced): boolean {
  return pieces.some((piece, j) => {
    const next = pieces[(j + 1) % pieces.length];
    const bend =
      Math.abs(curvatureOn(piece, END) - curvatureOn(next, START)) * Math.min(chordLength(piece), chordLength(next));
    return (
      piece.rest !== undefined || distance(normalOn(piece, END, 1), normalOn(next, START, 1)) > KINK || bend > KINK
    );
  });
}

/** The closed curve of a position function: a Fourier series if it is smooth, and otherwise pieces. */
export function fitClosed(where: string, position: Position): CurveShape | Path {
  let traced: Traced | undefined;
  const trace = (): Traced => (traced ??= tracePieces(where, position, [0, TWO_PI]));
  const found = new Error("The curve has a corner.");
  try {
    const smooth = fitCurve(where, position, (samples, spread) => {
      if (samples >= SAMPLES_BEFORE_TRACING && !spread && trace().roughAt === undefined && hasCorner(trace()))
        throw found;
    });
    if (!smooth.data.flaw || trace().roughAt !== undefined) return smooth;
  } catch (error) {
    if (error !== found) throw error;
  }
  const { pieces, error } = trace();
  const closed = [...pieces.slice(0, -1), { ...pieces[pieces.length - 1], end: pieces[0].start }];
  const gap = distance(pieces[pieces.length - 1].end, pieces[0].start);
  return new Path(where, { pieces: closed, error: Math.max(error, gap) }, { closed: true, position }).checkSimple(
    where,
    "the curve",
  );
}
