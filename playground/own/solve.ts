// From a scene to its solution and its whole program.

import type { Scene } from "../link/scene.js";
import { solveFlow } from "./flow.js";
import { READERS, tryGeometry } from "./geometry.js";
import { solveMetal } from "./metal.js";
import type { Model } from "./model.js";
import { solvePotential } from "./potential.js";

const SOLVERS = { potential: solvePotential, line: solvePotential, flow: solveFlow, metal: solveMetal };
const EXPORTS = {
  layerpot: ["circle", "curveThrough", "flowPast", "part", "polygon", "solveLaplace"],
  "layerpot/plasmonics": ["particles"],
};

function importsFor(body: string): string {
  const lines = Object.entries(EXPORTS).map(([entry, names]) => {
    const used = names.filter((name) => body.includes(`${name}(`));
    return used.length ? `import { ${used.join(", ")} } from "${entry}";\n` : "";
  });
  return lines.join("");
}

function readingOf({ file, shapes }: Scene): string {
  if (!file || shapes.every(({ form }) => form !== "file")) return "\n";
  const reader = READERS[file.format];
  return `import { ${reader} } from "layerpot/formats";
import { readFileSync } from "node:fs";

const file = ${reader}(readFileSync(${JSON.stringify(file.name)}));\n`;
}

/** Throws what the library throws. */
export function solveScene(scene: Scene, tolerance: number): Model {
  const geometries = scene.shapes.map((shape) => {
    const geometry = tryGeometry(shape, scene);
    if (geometry instanceof Error) throw geometry;
    return geometry;
  });
  const named = geometries.map((geometry, k) => ({ ...geometry, code: `shape${k + 1}` }));
  const model = SOLVERS[scene.kind](scene, named, tolerance);
  const body = `${geometries.map(({ code }, k) => `const ${named[k].code} = ${code};\n`).join("")}\n${model.code}`;
  return { ...model, code: importsFor(body) + readingOf(scene) + body };
}
