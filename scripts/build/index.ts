// Builds dist/: the kernels, the pool's worker, the modules with their declarations, and the browser bundles.
// Files are replaced in place, so programs that import from dist/ keep working meanwhile.

import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { EXTRA_ENTRIES, LIBRARY_ENTRIES, writeBundles } from "./bundles.js";
import { embedKernels, embedWorker } from "./embed.js";
import { sortNames } from "./names.js";

function compileModules(): ts.Program {
  const { config } = ts.readConfigFile("tsconfig.build.json", ts.sys.readFile);
  const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(fileNames, options);
  const faults = [...errors, ...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics];
  if (faults.length > 0) throw new Error(`\n${ts.formatDiagnostics(faults, ts.createCompilerHost(options))}`);
  return program;
}

function removeFilesWithoutSource(bundles: string[]): void {
  for (const file of readdirSync("dist", { recursive: true, encoding: "utf8" })) {
    const source = join("src", file.replace(/\.(d\.ts|js)$/, ".ts"));
    if (!bundles.includes(file) && !existsSync(source)) rmSync(join("dist", file), { recursive: true, force: true });
  }
}

await embedKernels();
await embedWorker();
const declarations = [...LIBRARY_ENTRIES, ...EXTRA_ENTRIES].map((entry) => `dist/${entry}.d.ts`);
const names = sortNames(compileModules(), declarations);
removeFilesWithoutSource(await writeBundles(names));
