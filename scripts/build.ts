// Builds dist/: the kernels, then the modules with their declarations.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

function run(tool: string, ...flags: string[]): void {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve(tool), ...flags], { stdio: "inherit" });
}

function embed(file: string, name: string, text: string): void {
  mkdirSync("src/generated", { recursive: true });
  writeFileSync(`src/generated/${file}.ts`, `export const ${name}: string = ${JSON.stringify(text)};\n`);
}

run("assemblyscript/bin/asc.js", "--config", "asconfig.json");
embed("wasm", "WASM_BASE64", readFileSync("build/kernels.wasm").toString("base64"));

rmSync("dist", { recursive: true, force: true });
run("typescript/bin/tsc", "--project", "tsconfig.build.json");
