import type { Point2 } from "layerpot";
import type { Condition, Scene, Shape } from "../link/scene.js";

export const BLANK = {
  kind: "potential",
  domain: "interior",
  angle: 0,
  metal: [-3.3, 0.3],
  colour: "value",
} satisfies Partial<Scene>;

export const fixedAt = (data: string): Condition => ({ kind: "dirichlet", data });
const INSULATED: Condition = { kind: "neumann", data: "0" };

export function outlineThrough(points: readonly Point2[], straight: boolean, ...conditions: Condition[]): Shape {
  const corners = straight ? points.map((_, k) => k) : [];
  return { form: "outline", points: points.map(([x, y]) => [x, y]), corners, conditions };
}

function polygonOf(flat: number[], ...conditions: Condition[]): Shape {
  const points = Array.from({ length: flat.length / 2 }, (_, k): Point2 => [flat[2 * k], flat[2 * k + 1]]);
  return outlineThrough(points, true, ...conditions);
}

/** A NACA section of thickness 12% with a closed trailing edge, on a parabolic camber line 2% high. */
function wingSection(): Shape {
  const stations = [1, 0.75, 0.5, 0.3, 0.14, 0.04, 0, 0.04, 0.14, 0.3, 0.5, 0.75];
  const points = stations.map((x, j): [number, number] => {
    const half = 0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4);
    const y = 0.08 * x * (1 - x) + (2 * j < stations.length ? half : -half);
    return [Math.round(1e4 * x) / 1e4, Math.round(1e4 * y) / 1e4 + 0];
  });
  return { form: "outline", points, corners: [0], conditions: [fixedAt("0")] };
}

export const PRESETS: Record<string, { problem: Scene; frame: number[] }> = {
  "L-shape": {
    problem: {
      ...BLANK,
      shapes: [
        polygonOf(
          [-1, -1, 1, -1, 1, 0, 0, 0, 0, 1, -1, 1],
          ...[INSULATED, fixedAt("0"), INSULATED, INSULATED, fixedAt("1"), INSULATED],
        ),
      ],
    },
    frame: [],
  },
  Microstrip: {
    problem: {
      ...BLANK,
      kind: "line",
      domain: "ground",
      shapes: [
        polygonOf([-0.9, 1, 0.9, 1, 0.9, 1.2, -0.9, 1.2], fixedAt("1")),
        { ...polygonOf([-6, 0, 6, 0, 6, 1, -6, 1], fixedAt("0")), permittivity: "4.4" },
      ],
    },
    frame: [0, 2.2, 5.6],
  },
  Airfoil: {
    problem: { ...BLANK, kind: "flow", domain: "exterior", angle: 6, colour: "gradient", shapes: [wingSection()] },
    frame: [0.5, 0, 1.6],
  },
  "Metal dimer": {
    problem: {
      ...BLANK,
      kind: "metal",
      domain: "field",
      colour: "gradient",
      shapes: [-1.05, 1.05].map((x) => ({ form: "circle", center: [x, 0], radius: 1, conditions: [fixedAt("0")] })),
    },
    frame: [0, 0, 5],
  },
};
