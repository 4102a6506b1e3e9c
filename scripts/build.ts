// Builds dist/: the kernels, the pool's worker, the modules with their declarations, and the two browser bundles.
// Files are replaced in place, so programs that import from dist/ keep working meanwhile.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type BuildOptions } from "esbuild";
import { minify } from "terser";
import { bytesToText } from "../src/kernels/text.js";

const ENTRY_POINTS = ["index", "sphere", "pool"];
/** How each bundle offers the names that the function `library` returns. */
const BUNDLES: Record<string, (library: string, names: string) => string> = {
  "layerpot.min.js": (library, names) => `${library}export const{${names}}=library();`,
  "layerpot.global.js": (library) =>
    `var layerpot=(()=>{${library}const{serve,...offered}=library();return offered})();`,
};
const MOST_GZIPPED_BYTES = 160_000;

function run(tool: string, ...flags: string[]): void {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve(tool), ...flags], { stdio: "inherit" });
}

function embed(file: string, source: string): void {
  const path = `src/generated/${file}.ts`;
  mkdirSync("src/generated", { recursive: true });
  if (!existsSync(path) || readFileSync(path, "utf8") !== source) writeFileSync(path, source);
}

async function bundle(options: BuildOptions): Promise<string> {
  return (await build({ ...options, bundle: true, minify: true, target: "es2022", write: false })).outputFiles[0].text;
}

/** A bundle holds the library as one function, whose own text is also the worker's script. So nothing is in it twice. */
async function writeBundles(): Promise<void> {
  const { name, version, license } = JSON.parse(readFileSync("package.json", "utf8"));
  const contents = [...ENTRY_POINTS, "pool/worker"].map((entry) => `export * from "./${entry}.js";`).join("");
  const ownText = 'export const workerScript = () => "var worker=(" + library + ")()";';
  const body = await bundle({
    stdin: { contents, resolveDir: "src" },
    format: "iife",
    globalName: "all",
    plugins: [
      {
        name: "worker",
        setup: (plugin) => plugin.onLoad({ filter: /generated.worker\.ts$/ }, () => ({ contents: ownText })),
      },
    ],
  });
  const source = `function library(){${body}return all}`;
  const { code } = await minify(source, {
    ecma: 2020,
    compress: { passes: 2, inline: false, reduce_funcs: false },
    format: { ascii_only: true, comments: /vite-ignore|webpackIgnore/ },
  });
  const names = Object.keys(new Function(`${code};return library()`)()).filter((key) => key !== "serve");
  for (const [file, offer] of Object.entries(BUNDLES)) {
    const text = `/*! ${name} ${version} (${license}). Includes @assemblyscript/loader (Apache-2.0). */\n${offer(code!, names.join())}\n`;
    const { length } = gzipSync(text);
    if (length > MOST_GZIPPED_BYTES) throw new Error(`${file} is ${length} bytes gzipped, over ${MOST_GZIPPED_BYTES}.`);
    writeFileSync(join("dist", file), text);
    console.error(`dist/${file}: ${Math.round(text.length / 1000)} kB, ${(length / 1000).toFixed(1)} kB gzipped`);
  }
}

function removeFilesWithoutSource(): void {
  for (const file of readdirSync("dist", { recursive: true, encoding: "utf8" })) {
    const source = join("src", file.replace(/\.(d\.ts|js)$/, ".ts"));
    if (!(file in BUNDLES) && !existsSync(source)) rmSync(join("dist", file), { recursive: true, force: true });
  }
}

run("assemblyscript/bin/asc.js", "--config", "asconfig.json");
const wasm = bytesToText(readFileSync("build/kernels.wasm"));
embed("wasm", `export const WASM_TEXT: string = "${wasm}";\n`);

// The kernels are cut out of the worker's source, so that a program's bundle holds them once.
const worker = await bundle({ entryPoints: ["src/pool/worker.ts"], format: "iife", globalName: "worker" });
embed(
  "worker",
  `import { WASM_TEXT } from "./wasm.js";
export const workerScript = (): string => ${JSON.stringify(worker.split(wasm))}.join(WASM_TEXT);\n`,
);

run("typescript/bin/tsc", "--project", "tsconfig.build.json");
await writeBundles();
removeFilesWithoutSource();
