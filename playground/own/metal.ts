// The shapes as metal particles in a field of strength 1.

import type { Point2 } from "layerpot";
import { particles, type Particles } from "layerpot/plasmonics";
import { toDigits } from "../dom.js";
import { directionOf, lengths, listOf, type Solver } from "./model.js";

/** The operators of the last shapes, by tolerance. The sliders reuse them. */
let kept = { shapes: "", byTolerance: new Map<number, Particles<Point2>>() };

export const solveMetal: Solver = (scene, shapes, tolerance) => {
  const key = JSON.stringify([scene.shapes, scene.file]);
  if (key !== kept.shapes) kept = { shapes: key, byTolerance: new Map() };
  const bodies = shapes.map(({ value }) => value);
  const metal = kept.byTolerance.get(tolerance) ?? particles(bodies, { tolerance });
  kept.byTolerance.set(tolerance, metal);

  const direction = directionOf(scene);
  const permittivity = { re: scene.metal[0], im: scene.metal[1] };
  const { re, im } = metal.nearField(permittivity, direction.value);
  const tensor = metal.polarizability(permittivity);
  const [cos, sin] = direction.value;
  const [[xx, xy], [yx, yy]] = tensor;
  const error = 2 * tolerance * Math.max(...tensor.flat().map((entry) => Math.hypot(entry.re, entry.im)));
  const [real, imaginary] = (["re", "im"] as const).map((k) =>
    toDigits(cos * cos * xx[k] + cos * sin * (xy[k] + yx[k]) + sin * sin * yy[k], error),
  );
  return {
    u: re,
    strength(points) {
      const other = lengths(im.gradient(points));
      return lengths(re.gradient(points)).map((own, i) => Math.hypot(own, other[i]));
    },
    cells: [],
    figures: [{ label: "Polarizability along the field", text: `${real} + ${imaginary} i` }],
    code: `${direction.declaration}const metal = particles(${listOf(shapes)}, { tolerance: ${tolerance.toExponential()} });
const permittivity = { re: ${permittivity.re}, im: ${permittivity.im} };

// The potential in the picture, as its real and imaginary parts.
const { re, im } = metal.nearField(permittivity, ${direction.code});

const [[xx, xy], [yx, yy]] = metal.polarizability(permittivity);
const along = (k) => cos * cos * xx[k] + cos * sin * (xy[k] + yx[k]) + sin * sin * yy[k];
console.log(along("re"), along("im")); // → ${real} ${imaginary}`,
  };
};
