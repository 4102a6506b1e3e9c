// Checks that every exported kernel has a spec, and runs the specs. as-pect exits with 0 when it finds none, so this
// also checks that some ran.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";

const SPECS = "assembly/__tests__";

/** The kernels that the built module exports and that no spec calls. */
function kernelsWithoutSpec(): string[] {
  const specs = readdirSync(SPECS)
    .filter((file) => file.endsWith(".spec.ts"))
    .map((file) => readFileSync(`${SPECS}/${file}`, "utf8").replace(/\/\/.*|\/\*[^]*?\*\//g, ""))
    .join("");
  return WebAssembly.Module.exports(new WebAssembly.Module(readFileSync("build/kernels.wasm")))
    .filter(({ kind, name }) => kind === "function" && name !== "heapStart")
    .map(({ name }) => name)
    .filter((name) => !new RegExp(`\\b${name}\\(`).test(specs));
}

const missing = kernelsWithoutSpec();
if (missing.length > 0) throw new Error(`These kernels have no spec in ${SPECS}: ${missing.join(", ")}.`);

const flags = ["--config", `${SPECS}/as-pect.config.js`, "--as-config", `${SPECS}/as-pect.asconfig.json`];
const { status, stdout } = spawnSync(
  process.execPath,
  ["node_modules/@as-pect/cli/bin/asp.js", ...flags, "--no-logo", "--verbose"],
  { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] },
);
process.stdout.write(stdout);
if (status !== 0) process.exit(1);
if (!/\[Tests\]: [1-9]/.test(stripVTControlCharacters(stdout))) throw new Error(`as-pect ran no specs in ${SPECS}.`);
