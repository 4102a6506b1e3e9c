// A problem for each kind of file: flow past an airfoil, heat in a region, and a field round lines.

import { readFileSync } from "node:fs";
import { parse } from "node:path";
import { extent, greatest, range } from "d3-array";
import { flowPast, InputError, polygon, segment, solveLaplace } from "layerpot";
import type { Arc, Outline, Point2, Point3 } from "layerpot";
import { readAirfoil, readGeoJson, readPoints, readSvg, type Drawing } from "layerpot/formats";
import { plot, type PlotOptions } from "layerpot/plot";
import { printTable } from "../examples/support/print.js";
import { savePlot } from "../examples/support/save.js";

interface Result {
  readonly problem: string;
  readonly figures: Record<string, number>;
  readonly errorEstimate: number;
  /** What the file has and the problem leaves out. */
  readonly omission?: string;
  draw(title: string): string;
}

const tolerance = 1e-6;
const DEGREES = 3;

function linesLeftOut(count: number, reason: string): string | undefined {
  return count > 0 ? `${count} ${count === 1 ? "line is" : "lines are"} left out: ${reason}.` : undefined;
}

function pointsOf(shapes: readonly (Outline | Arc)[], perEdge = 16): Point2[] {
  const edges = shapes.flatMap((shape) => ("edges" in shape ? shape.edges : [shape]));
  return edges.flatMap((edge) => range(perEdge + 1).map((k) => edge.point(k / perEdge)));
}

function extentsOf(shapes: readonly (Outline | Arc)[]): [number, number][] {
  const points = pointsOf(shapes);
  return [0, 1].map((k) => extent(points, (point) => point[k]) as [number, number]);
}

/** A box with y downwards. The margin is a share of the longer side. */
function upsideDown(shapes: readonly (Outline | Arc)[], margin: number): PlotOptions {
  const [[left, right], [least, most]] = extentsOf(shapes);
  const room = margin * Math.max(right - left, most - least);
  return { box: { y: [most + room, least - room] } };
}

function lift(section: Outline): Result {
  const [cosine, sine] = [Math.cos, Math.sin].map((f) => f((DEGREES * Math.PI) / 180));
  const flow = flowPast(section, { velocity: [cosine, sine], circulation: "kutta", tolerance });
  const points = pointsOf([section], 1000);
  const tail = greatest(points, ([x]) => x)!;
  const chord = Math.max(...points.map(([x, y]) => Math.hypot(x - tail[0], y - tail[1])));
  return {
    problem: `ideal flow at ${DEGREES}°`,
    figures: { "lift coefficient": (-2 * flow.circulation()) / chord, chord },
    errorEstimate: flow.errorEstimate,
    draw: (title) => plot(flow, { title, show: "pressure" }),
  };
}

/** ΔT = −1 with T = 0 on every edge. So T = u − r²/4, where u is harmonic and equals r²/4 on the edges. */
function evenHeating(regions: Drawing["regions"], downwards = false): Result {
  const outers = regions.map(({ outer }) => outer);
  const [centreX, centreY] = extentsOf(outers).map(([least, most]) => (least + most) / 2);
  const bowl = ([x, y]: Point2): number => ((x - centreX) ** 2 + (y - centreY) ** 2) / 4;
  const solutions = regions.map(({ outer, holes }) =>
    solveLaplace(
      [outer, ...holes].map((boundary) => ({ boundary, dirichlet: bowl })),
      { tolerance },
    ),
  );
  const areas = solutions.map((u) => u.integrate(({ point, normal }) => (point[0] - centreX) * normal[0]));
  return {
    problem: "even heating, with the edges at 0",
    figures: { regions: regions.length, "sum of their areas": areas.reduce((a, b) => a + b) },
    errorEstimate: Math.max(...solutions.map((u) => u.errorEstimate)),
    draw: (title) =>
      // A drawing shows its last region on top, and a plot its first function.
      plot([...solutions].reverse(), {
        title,
        label: "temperature",
        show: ({ point, value }) => value - bowl(point),
        contours: 10,
        ...(downwards && upsideDown(outers, 0.03)),
      }),
  };
}

function earthedLines(strokes: Drawing["strokes"], downwards: boolean): Result {
  const isShielded = (line: Outline | Arc): boolean =>
    strokes.some((other) => other !== line && "edges" in other && pointsOf([line], 4).every(other.contains));
  const lines = strokes.filter((line) => !isShielded(line));
  const u = solveLaplace(
    lines.map((boundary) => ({ boundary, dirichlet: 0 })),
    { side: "exterior", gradientAtInfinity: [-1, 0], tolerance },
  );
  return {
    problem: "conductors at 0 in a unit field along x",
    figures: { conductors: lines.length },
    omission: linesLeftOut(strokes.length - lines.length, "a closed line shields what is inside it"),
    errorEstimate: u.errorEstimate,
    draw: (title) => plot(u, { title, label: "potential", fieldLines: true, ...(downwards && upsideDown(lines, 0.4)) }),
  };
}

function fromDrawing({ regions, strokes }: Drawing, downwards: boolean): Result {
  if (regions.length > 0)
    return {
      ...evenHeating(regions, downwards),
      omission: linesLeftOut(strokes.length, "a file with filled regions is solved in those alone"),
    };
  if (strokes.length > 0) return earthedLines(strokes, downwards);
  throw new InputError("The file has no filled region and no line.");
}

/** Rows of x, y and u. The data are linear along each edge, and jump at a point that is given twice. */
function givenValues(rows: readonly Point3[]): Result {
  const conditions = rows.flatMap(([x, y, to], k) => {
    const [lastX, lastY, from] = rows.at(k - 1)!;
    if (x === lastX && y === lastY) return [];
    const dirichlet = (_point: Point2, _normal: Point2, t: number): number => from + t * (to - from);
    return [{ boundary: segment([lastX, lastY], [x, y]), dirichlet }];
  });
  const u = solveLaplace(conditions, { tolerance });
  return {
    problem: "given values on a polygon",
    figures: { edges: conditions.length },
    errorEstimate: u.errorEstimate,
    draw: (title) => plot(u, { title }),
  };
}

function fromTable(source: Uint8Array): Result {
  const rows = readPoints(source);
  if (rows[0].length === 3) return givenValues(rows as Point3[]);
  return evenHeating([{ outer: polygon(rows as Point2[]), holes: [] }]);
}

const fromGeoJson = (source: Uint8Array): Result => fromDrawing(readGeoJson(source), false);
const KINDS: Record<string, (source: Uint8Array) => Result> = {
  ".svg": (source) => fromDrawing(readSvg(source), true),
  ".geojson": fromGeoJson,
  ".json": fromGeoJson,
  ".dat": (source) => lift(readAirfoil(source)),
  ".csv": fromTable,
  ".tsv": fromTable,
  ".txt": fromTable,
};

export function solveFile(path: string): void {
  const { base, name, ext } = parse(path);
  const solve = KINDS[ext.toLowerCase()];
  if (!solve) throw new InputError(`The name must end in one of ${Object.keys(KINDS).join(", ")}.`);
  const { problem, figures, errorEstimate, omission, draw } = solve(readFileSync(path));
  console.log(`${base}: ${problem}`);
  printTable([
    ...Object.entries(figures).map(([what, value]) => [what, String(Number(value.toPrecision(4)))]),
    ["error estimate", errorEstimate.toExponential(0)],
  ]);
  if (omission) console.log(omission);
  // The suffix keeps the picture from replacing a drawing that lies in output/.
  savePlot(`${name}-solved`, draw(`${base}: ${problem}`));
}
