// A stream of speed 1 past the shapes.

import { flowPast } from "layerpot";
import { toDigits } from "../dom.js";
import { widthOf } from "./geometry.js";
import { directionOf, lengths, listOf, type Solver } from "./model.js";

export const solveFlow: Solver = (scene, shapes, tolerance) => {
  const direction = directionOf(scene);
  const circulation = scene.shapes.map((shape) =>
    (shape.form === "outline" ? shape.corners.length : shape.form === "file" && scene.file!.format === "airfoil")
      ? ("kutta" as const)
      : 0,
  );
  const bodies = shapes.map(({ value }) => value);
  const flow = flowPast(bodies, { velocity: direction.value, circulation, tolerance });

  const chord = Number(widthOf(shapes[0]).toPrecision(3));
  const circulations = bodies.map((_, k) => flow.circulation(k));
  const error = Math.max(flow.errorEstimate, ...circulations.map((own) => 2 * tolerance * Math.abs(own)));
  const lift = -circulations.reduce((sum, own) => sum + own);
  const coefficient = toDigits((2 * lift) / chord, (2 * error) / chord);
  return {
    u: flow.streamFunction,
    strength: (points) => lengths(flow.velocity(points)),
    cells: circulations.map((own) => toDigits(own, error)),
    figures: [{ label: `Lift coefficient, on a chord of ${chord}`, text: coefficient }],
    code: `${direction.declaration}const flow = flowPast(${listOf(shapes)}, {
  velocity: ${direction.code},
  circulation: ${JSON.stringify(circulation)},
  tolerance: ${tolerance.toExponential()},
});

// At unit speed and density the lift is minus the circulation (Kutta and Joukowski).
const lift = ${bodies.map((_, k) => `-flow.circulation(${k})`).join(" + ")};
console.log((2 * lift) / ${chord}); // → ${coefficient}`,
  };
};
