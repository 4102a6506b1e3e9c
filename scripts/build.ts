// Builds dist/: the kernels, the pool's worker, the modules with their declarations, and the two browser bundles.
// Files are replaced in place, so programs that import from dist/ keep working meanwhile.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync, type BuildOptions } from "esbuild";

const ENTRY_POINTS = ["index", "sphere", "pool"];
const BUNDLES: Record<string, BuildOptions> = {
  "layerpot.min.js": { format: "esm" },
  "layerpot.global.js": { format: "iife", globalName: "layerpot" },
};
const MOST_GZIPPED_BYTES = 160_000;

function run(tool: string, ...flags: string[]): void {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve(tool), ...flags], { stdio: "inherit" });
}

function embed(file: string, name: string, value: string | string[]): void {
  const path = `src/generated/${file}.ts`;
  const source = `export const ${name}: string${Array.isArray(value) ? "[]" : ""} = ${JSON.stringify(value)};\n`;
  mkdirSync("src/generated", { recursive: true });
  if (!existsSync(path) || readFileSync(path, "utf8") !== source) writeFileSync(path, source);
}

function bundle(options: BuildOptions): string {
  return buildSync({ ...options, bundle: true, minify: true, target: "es2022", write: false }).outputFiles[0].text;
}

function writeBundle(file: string, options: BuildOptions): void {
  const { name, version, license } = JSON.parse(readFileSync("package.json", "utf8"));
  const text = bundle({
    ...options,
    stdin: { contents: ENTRY_POINTS.map((entry) => `export * from "./${entry}.js";`).join(""), resolveDir: "src" },
    banner: { js: `/*! ${name} ${version} (${license}). Includes @assemblyscript/loader (Apache-2.0). */` },
  });
  const { length } = gzipSync(text);
  if (length > MOST_GZIPPED_BYTES) throw new Error(`${file} is ${length} bytes gzipped, over ${MOST_GZIPPED_BYTES}.`);
  writeFileSync(join("dist", file), text);
  console.error(`dist/${file}: ${Math.round(text.length / 1000)} kB, ${(length / 1000).toFixed(1)} kB gzipped`);
}

function removeFilesWithoutSource(): void {
  for (const file of readdirSync("dist", { recursive: true, encoding: "utf8" })) {
    const source = join("src", file.replace(/\.(d\.ts|js)$/, ".ts"));
    if (!(file in BUNDLES) && !existsSync(source)) rmSync(join("dist", file), { recursive: true, force: true });
  }
}

run("assemblyscript/bin/asc.js", "--config", "asconfig.json");
const wasm = readFileSync("build/kernels.wasm").toString("base64");
embed("wasm", "WASM_BASE64", wasm);

// The kernels are cut out of the worker's source, so that a bundle holds them once.
const worker = bundle({ entryPoints: ["src/pool/worker.ts"], format: "iife", globalName: "worker" });
embed("worker", "WORKER_AROUND_WASM", worker.split(wasm));

run("typescript/bin/tsc", "--project", "tsconfig.build.json");
for (const [file, options] of Object.entries(BUNDLES)) writeBundle(file, options);
removeFilesWithoutSource();
