// Draws docs/figures/gallery.png.

import { circle, curve, flowPast, polygon, rectangle, solveLaplace, sphere } from "layerpot";
import { particles } from "layerpot/plasmonics";
import { plot } from "layerpot/plot";
import { saveFigure } from "../examples/support/figure.js";

const [width, tolerance] = [440, 1e-5];

/** A box of the same proportions for each picture. */
function around(x: number, y: number, half: number): [[number, number], [number, number]] {
  return [
    [x - half, x + half],
    [y - 0.75 * half, y + 0.75 * half],
  ];
}

function framed(...place: Parameters<typeof around>): { width: number; box: Record<"x" | "y", [number, number]> } {
  const [x, y] = around(...place);
  return { width, box: { x, y } };
}

function bend(): string {
  const [bottom, right, step, riser, top, left] = polygon([0, 0, 3, 0, 3, 1, 1.4, 1, 1.4, 2.2, 0, 2.2]).edges;
  const u = solveLaplace([
    { boundary: top, dirichlet: 1 },
    { boundary: right, dirichlet: 0 },
    { boundary: [bottom, step, riser, left], neumann: 0 },
  ]);
  return plot(u, { title: "Current round a corner", label: "potential", fieldLines: 12, ...framed(1.5, 1.1, 1.6) });
}

function airfoil(): string {
  // Joukowski's map of a circle through 1.
  const [radius, camber] = [Math.hypot(1.1, 0.1), Math.atan2(0.1, 1.1)];
  const section = curve((t) => {
    const [x, y] = [radius * Math.cos(t - camber) - 0.1, radius * Math.sin(t - camber) + 0.1];
    return [x + x / (x * x + y * y), y - y / (x * x + y * y)];
  });
  const flow = flowPast(section, { velocity: [1, 0.14], circulation: "kutta", tolerance });
  return plot(flow, { title: "An airfoil with lift", fieldLines: 22, ...framed(0, 0.2, 3) });
}

function microstrip(): string {
  const u = solveLaplace(
    [
      { boundary: rectangle({ center: [0, 0.22], size: [0.3, 0.04] }), dirichlet: 1 },
      { boundary: rectangle({ center: [0, 0.1], size: [6, 0.2] }), permittivity: 4.4 },
    ],
    { side: "exterior", ground: 0, tolerance },
  );
  return plot(u, { title: "A microstrip", label: "potential", contours: 10, fieldLines: 24, ...framed(0, 0.31, 0.45) });
}

function holes(): string {
  const pipes = [-0.7, 0.7].map((x, k) => ({
    boundary: circle({ center: [x, x / 2], radius: 0.2 }),
    dirichlet: 2 * k - 1,
  }));
  const gaps = [-1, 0, 1].map((k) => ({
    boundary: circle({ center: [0.35 * k, -0.6 * k], radius: 0.25 }),
    neumann: 0,
  }));
  const u = solveLaplace([{ boundary: rectangle({ size: [3, 2.2] }), neumann: 0 }, ...pipes, ...gaps], { tolerance });
  return plot(u, { title: "Heat between holes", label: "temperature", ...framed(0, 0, 1.6) });
}

function dimer(): string {
  const discs = [-1.04, 1.04].map((x) => circle({ center: [x, 0] }));
  const field = particles(discs, { tolerance }).nearField({ re: -4, im: 0.5 }, [1, 0]);
  return plot(field, {
    title: "The hot spot of a metal dimer",
    label: "|E|",
    scale: "log",
    contours: false,
    ...framed(0, 0, 2.4),
  });
}

function spheres(): string {
  const u = solveLaplace(
    [
      { boundary: sphere({ center: [-1.2, 0, 2.4], radius: 0.8 }), dirichlet: 1 },
      { boundary: sphere({ center: [1.1, 0, 1.6] }), permittivity: 8 },
    ],
    { side: "exterior", ground: 0, tolerance },
  );
  const [x, z] = around(0, 2.1, 3);
  return plot(u, { title: "Two spheres over ground", label: "potential", fieldLines: 20, box: { x, z }, width });
}

saveFigure(
  "docs/figures/gallery.png",
  [
    [bend(), airfoil(), microstrip()],
    [holes(), dimer(), spheres()],
  ],
  1.25,
);
