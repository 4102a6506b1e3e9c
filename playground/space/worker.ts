// Solves on its first request, and answers each with a slice.

import { solveLaplace, type Angles, type Point3, type Solution } from "layerpot";
import { gridPoints, logError } from "../paint.js";
import { exact, planeOf, SURFACES, type Reply, type SliceRequest } from "./problem.js";

let solution: Solution<Point3, Angles> | undefined;
let milliseconds = 0;

function reply(message: Reply): void {
  postMessage(message);
}

onmessage = ({ data: request }: MessageEvent<SliceRequest>) => {
  if (!solution) {
    const start = performance.now();
    const boundary = SURFACES[request.surface].make();
    solution = solveLaplace({ boundary, dirichlet: exact }, { onProgress: (progress) => reply({ progress }) });
    milliseconds = performance.now() - start;
  }
  const { index, level, width } = planeOf(request);
  const flat = gridPoints([0, 0, width], request.size);
  const points = Array.from({ length: request.size ** 2 }, (_, i): Point3 => {
    const [x, y, z] = [flat[2 * i], flat[2 * i + 1]].toSpliced(index, 0, level);
    return [x, y, z];
  });
  const values = solution
    .evaluate(points)
    .map((value, i) => (request.show === "field" ? value : logError(value, exact(points[i]))));
  reply({ n: solution.n, errorEstimate: solution.errorEstimate, milliseconds, request, values });
};
