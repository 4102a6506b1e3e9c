import { mkdirSync, writeFileSync } from "node:fs";

/**
 * Writes a picture into output/.
 * @param {string} name
 * @param {string} svg
 * @returns {void}
 */
export function savePlot(name, svg) {
  mkdirSync("output", { recursive: true });
  writeFileSync(`output/${name}.svg`, svg);
  console.log(`Wrote output/${name}.svg`);
}
