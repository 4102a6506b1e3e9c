// The charts that the curves and the mushroom share.

import { chartPanel, legend } from "../../examples/support/chart.js";
import { saveFigure } from "../../examples/support/figure.js";
import { ALL_METHODS, errorsAlongNormal, type Method, type Problem } from "../problems.js";

/** The paper leaves errors below this out of its fits. */
const ROUNDING = 1e-15;

/** Of each map, in pixels. */
export const MAP_WIDTH = 400;

export function save(name: string, rows: (Element | string)[][]): void {
  saveFigure(`docs/figures/${name}.png`, rows, 1);
}

export function logSpaced(least: number, most: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => least * (most / least) ** (i / (count - 1)));
}

/** The slope of the least-squares line through log error against log distance; NaN if all is rounding. */
export function fittedOrder(distances: readonly number[], errors: readonly number[]): number {
  const points = distances.flatMap((x, i) => (errors[i] > ROUNDING ? [[Math.log(x), Math.log(errors[i])]] : []));
  const mean = points.reduce((sum, [x]) => sum + x, 0) / points.length;
  if (2 * points.length < distances.length && Math.max(...errors) < 100 * ROUNDING) return NaN;
  return (
    points.reduce((sum, [x, y]) => sum + (x - mean) * y, 0) / points.reduce((sum, [x]) => sum + (x - mean) ** 2, 0)
  );
}

export function median(values: readonly number[]): number {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted[sorted.length >> 1];
}

export function methodLegend(methods: Method[]): Element {
  return legend(ALL_METHODS, methods);
}

export function errorChart<P extends readonly number[], T>(
  title: string,
  problem: Problem<P, T>,
  parameter: T,
  distances: readonly number[],
  methods: readonly Method[],
): Element {
  const samples = methods.flatMap((name) =>
    errorsAlongNormal(problem, parameter, distances, name).map((y, i) => ({
      name,
      x: distances[i],
      y: Math.max(y, 1e-17),
    })),
  );
  return chartPanel({
    title,
    names: ALL_METHODS,
    x: { label: "ε", log: true },
    y: { label: "absolute error", log: true },
    samples,
  });
}

/** Each method's order along each normal, fitted over the paper's range of ε. Prints the medians. */
export function orderChart<P extends readonly number[], T>(
  title: string,
  problem: Problem<P, T>,
  { label, angles, parameter }: { label: string; angles: readonly number[]; parameter: (angle: number) => T },
  methods: readonly Method[],
): Element {
  const distances = logSpaced(1e-6, 1e-2, 17);
  const samples = methods.flatMap((name) => {
    const orders = angles.map((angle) =>
      fittedOrder(distances, errorsAlongNormal(problem, parameter(angle), distances, name)),
    );
    console.log(`${title}: median order of ${name}: ${median(orders)?.toFixed(2) ?? "none, the error is rounding"}`);
    return orders.map((y, i) => ({ name, x: angles[i], y }));
  });
  return chartPanel({
    title,
    names: ALL_METHODS,
    x: { label },
    y: { label: "fitted order", domain: [-0.5, 4] },
    samples,
    dots: true,
  });
}
