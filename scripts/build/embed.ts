// Writes src/generated/: the kernels and the pool's worker, as text.

import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { build } from "esbuild";
import { pack } from "./pack.js";

function embed(file: string, source: string): void {
  const path = `src/generated/${file}.ts`;
  mkdirSync("src/generated", { recursive: true });
  if (!existsSync(path) || readFileSync(path, "utf8") !== source) writeFileSync(path, source);
}

/** Takes the library's log and exp that need no tables, which weigh 4 kB each. The optimiser still aims at speed. */
class WithoutTables {
  declare program: { options: { shrinkLevelHint: number } };

  afterParse(): void {
    this.program.options.shrinkLevelHint = 1;
  }
}

/** The module with only the exported functions that are wanted. All such parts lay out their static data alike. */
function partOf(whole: Uint8Array<ArrayBuffer>, isWanted: (name: string) => boolean): Uint8Array {
  const { SIMD128, BulkMemory, BulkMemoryOpt, NontrappingFPToInt, SignExt, MutableGlobals } = binaryen.Features;
  const module = binaryen.readBinary(whole);
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | NontrappingFPToInt | SignExt | MutableGlobals);
  for (const { name, kind } of WebAssembly.Module.exports(new WebAssembly.Module(whole)))
    if (kind === "function" && !isWanted(name)) module.removeExport(name);
  module.runPasses(["remove-unused-module-elements"]);
  return module.emitBinary();
}

async function compile(...flags: string[]): Promise<void> {
  const { error } = await asc.main(flags, { stderr: process.stderr, transforms: [WithoutTables as never] });
  if (error) throw error;
}

export async function embedKernels(): Promise<void> {
  await compile("--config", "asconfig.json");
  await compile("--config", "assembly/unpack.asconfig.json");
  const [whole, unpacker] = ["kernels", "unpack"].map((name) => readFileSync(`build/${name}.wasm`));
  const twins = readdirSync("src/kernels").map((file) => readFileSync(`src/kernels/${file}`, "utf8"));
  const inSpace = Array.from(twins.join("").matchAll(/defineSpaceKernel\(\s*"(\w+)"/g), ([, name]) => name);
  const core = partOf(whole, (name) => !inSpace.includes(name));
  const space = partOf(whole, (name) => inSpace.includes(name));
  embed(
    "wasm",
    `import type { Packed } from "../kernels/unpack.js";
export const UNPACKER = "${unpacker.toString("base64")}";
export const CORE: Packed = { length: ${core.length}, text: "${pack(unpacker, core)}" };
export const SPACE: Packed = { length: ${space.length}, text: "${pack(unpacker, space, core)}", primer: CORE };\n`,
  );
}

/** The kernels are cut out of the worker's source, so that a program's bundle holds them once. */
export async function embedWorker(): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: ["src/pool/worker.ts"],
    format: "iife",
    globalName: "worker",
    bundle: true,
    minify: true,
    target: "es2022",
    write: false,
  });
  let script = JSON.stringify(outputFiles[0].text);
  for (const [, name, text] of readFileSync("src/generated/wasm.ts", "utf8").matchAll(/const (\w+).*text: "(.*)"/g))
    script = script.replace(text, `" + ${name}.text + "`);
  embed("worker", `import { CORE, SPACE } from "./wasm.js";\nexport const workerScript = (): string => ${script};\n`);
}
