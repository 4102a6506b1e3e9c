// The steps that make a bundle short.

import { readFileSync } from "node:fs";
import { transform, type Plugin } from "esbuild";
import { minify } from "terser";
import type { Names } from "./names.js";
import { renameForGzip } from "./rename.js";
import { reorderForGzip } from "./reorder.js";

/** In the order of their frequency in the rest of the code. */
const LETTERS = "etnrioaslfuchdpmgyMwbAxvFSkIPzTEqNCDLOjRBUWVGHYXJKQZ_$";

/** What is used often enough to earn a variable: members of Math and of Number, and globals. */
const ALIASED = {
  Math: "max min abs sqrt PI floor ceil round log sin cos hypot exp atan2 sign log2 log10".split(" "),
  Number: ["isNaN", "isFinite"],
  globalThis: ["Float64Array", "Int32Array", "Uint32Array", "Uint8Array"],
};

/** The n-th shortest identifier. Variables and properties share their letters, which helps gzip. */
function identifier(n: number): string {
  const rest = Math.floor(n / LETTERS.length);
  return LETTERS[n % LETTERS.length] + (rest ? identifier(rest - 1) : "");
}

/** Loads our own source, and no other package's, with short names for its private properties. */
export function shortening({ hidden, kept }: Names): Plugin {
  const free = Array.from({ length: hidden.length + kept.size }, (_, n) => identifier(n)).filter(
    (name) => !kept.has(name),
  );
  const options = {
    loader: "ts",
    target: "es2022",
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    define: Object.fromEntries(
      Object.entries(ALIASED).flatMap(([owner, members]) =>
        members.map((name) => [owner === "globalThis" ? name : `${owner}.${name}`, `alias$${name}`]),
      ),
    ),
    mangleProps: new RegExp(`^(${hidden.join("|")})$`),
    mangleCache: Object.fromEntries(hidden.map((name, k) => [name, free[k]])),
  } as const;
  return {
    name: "shorten",
    setup: (plugin) =>
      plugin.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
        contents: (await transform(readFileSync(path, "utf8"), options)).code,
      })),
  };
}

/** A module without imports as a minified function that returns its exports, and the names of these. */
export async function asFunction(head: string, module: string): Promise<{ code: string; names: string[] }> {
  const [, body, list] = /^([^]*)^export \{([^}]*)\};\s*$/m.exec(module)!;
  const exports = Array.from(list.matchAll(/([\w$]+)(?: as (\w+))?/g), ([, local, name = local]) => ({ name, local }));
  const aliases = Object.entries(ALIASED).map(
    ([owner, members]) => `{${members.map((name) => `${name}:alias$${name}`)}}=${owner}`,
  );
  const source = `function ${head}{"use strict";const${aliases};${body}return{${exports.map(({ name, local }) => `${name}:${local}`)}}}`;
  const { code } = await minify(source, {
    ecma: 2020,
    // Inlining would make closures in hot loops.
    compress: { passes: 1, inline: false, reduce_funcs: false, lhs_constants: false, sequences: false },
    mangle: { nth_identifier: { get: identifier } },
    format: { ascii_only: true, shorthand: false, comments: /vite-ignore|webpackIgnore/ },
  });
  return { code: renameForGzip(reorderForGzip(code!), LETTERS.slice(0, 26)), names: exports.map(({ name }) => name) };
}
