// The browser bundles. The first file holds the library as one function, whose own text is also the worker's script.
// The second adds formats and plots, and borrows what they need from the first. So nothing is in them twice.

import { readFileSync, writeFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Plugin } from "esbuild";
import { LICENCES, packagesOf } from "./credits.js";
import { asFunction, shortening } from "./minify.js";
import type { Names } from "./names.js";

export const LIBRARY_ENTRIES = ["index", "sphere", "pool", "plasmonics"];
export const EXTRA_ENTRIES = ["formats", "plot"];
const MOST_GZIPPED_BYTES = 160_000;
const { name, version, license } = JSON.parse(readFileSync("package.json", "utf8"));
/** What the second file borrows hangs on a function of the first, under a key that only this version has. */
const LOAN = `useBackend[Symbol.for("${name} ${version}")]`;

interface Bundle {
  readonly text: string;
  /** The files that it read, and those of which it holds code. */
  readonly read: string[];
  readonly held: string[];
}

async function bundle(entries: string[], more: string, plugins: Plugin[]): Promise<Bundle> {
  const contents = entries.map((entry) => `export * from "./src/${entry}.ts";`).join("") + more;
  const { outputFiles, metafile, warnings } = await build({
    stdin: { contents, resolveDir: "." },
    plugins,
    bundle: true,
    format: "esm",
    minifySyntax: true,
    legalComments: "inline",
    target: "es2022",
    metafile: true,
    write: false,
  });
  if (warnings.length > 0) throw new Error("The bundler has warnings.");
  const [{ inputs }] = Object.values(metafile.outputs);
  const held = Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
  return { text: outputFiles[0].text, read: Object.keys(metafile.inputs), held };
}

/** The worker's script is the library's own text. Of the loader, the kernels need only the instance that it makes. */
const standIns: Plugin = {
  name: "stand-ins",
  setup(plugin) {
    plugin.onLoad({ filter: /generated.worker\.ts$/ }, () => ({
      contents: 'export const workerScript = () => "var worker=(" + library + ")()";',
    }));
    plugin.onResolve({ filter: /^@assemblyscript\/loader$/ }, () => ({ path: "loader", namespace: "stand-in" }));
    plugin.onLoad({ filter: /^/, namespace: "stand-in" }, () => ({
      contents: "export const instantiateSync = (...given) => ({ instance: new WebAssembly.Instance(...given) });",
    }));
  },
};

function leavingOut(files: string[]): Plugin {
  return {
    name: "borrow",
    setup: (plugin) =>
      plugin.onResolve({ filter: /^\.\.?\// }, ({ path, resolveDir }) => {
        const file = relative(".", resolve(resolveDir, path)).replaceAll("\\", "/").replace(/\.js$/, ".ts");
        return files.includes(file) ? { path: file, external: true } : undefined;
      }),
  };
}

/** Cuts the imports out of a module. Returns the rest, which takes them from `loan`, and the code that makes `loan`. */
function withLoan(module: string): { borrower: string; lender: string } {
  const lent: string[] = [];
  const taken: string[] = [];
  const rest = module.replace(/^import (?:\{([^}]*)\} from )?"(.*)";$/gm, (_, list: string = "", file: string) => {
    for (const [, exported, local = exported] of list.matchAll(/([\w$]+)(?: as ([\w$]+))?/g)) {
      const source = `${exported} as $ } from "./${file}";`;
      if (!lent.includes(source)) lent.push(source);
      taken.push(`var ${local} = loan[${lent.indexOf(source)}];`);
    }
    return "";
  });
  const imports = lent.map((source, k) => `import { ${source.replace("$ }", () => `lent${k} }`)}`).join("");
  return {
    borrower: taken.join("") + rest,
    lender: `${imports}import { useBackend } from "./src/index.ts"; ${LOAN} = [${lent.map((_, k) => `lent${k}`)}];`,
  };
}

function write(file: string, { held }: Bundle, code: string): string {
  const titles = packagesOf(held).map(({ title }) => title);
  const credit = titles.length > 0 ? ` Includes ${titles.join(", ")}: see ${LICENCES}.` : "";
  const text = `/*! ${name} ${version} (${license}).${credit} */\n${code}\n`;
  // A classic script is read in the encoding of its page.
  if (/[^\n -~\t]/.test(text)) throw new Error(`${file} is not ASCII. Look for a String.raw.`);
  const { length } = gzipSync(text);
  console.error(`dist/${file}: ${Math.round(text.length / 1000)} kB, ${(length / 1000).toFixed(1)} kB gzipped`);
  writeFileSync(resolve("dist", file), text);
  if (length > MOST_GZIPPED_BYTES) process.exitCode = 1;
  if (length > MOST_GZIPPED_BYTES) console.error(`That is over the limit of ${MOST_GZIPPED_BYTES} bytes.`);
  return file;
}

/** Returns the files that it wrote to dist/. */
export async function writeBundles(names: Names): Promise<string[]> {
  const shorten = shortening(names);
  const entries = [...LIBRARY_ENTRIES, "pool/worker"];
  const { read } = await bundle(entries, "", [standIns]);
  const second = await bundle(EXTRA_ENTRIES, "", [leavingOut(read), shorten]);
  const { borrower, lender } = withLoan(second.text);
  const first = await bundle(entries, lender, [standIns, shorten]);

  const library = await asFunction("library()", first.text);
  const offered = library.names.filter((key) => key !== "serve");
  const extras = await asFunction("extras(loan)", borrower);
  const added = extras.names.filter((key) => !offered.includes(key));
  const borrow = (owner: string, file: string): string =>
    `(${extras.code})(${owner}${LOAN}??(()=>{throw Error("The extras need ${file} ${version}, loaded before them.")})())`;

  const notices = packagesOf([...first.held, ...second.held]).map(({ title, notice }) => `# ${title}\n\n${notice}\n`);
  writeFileSync(resolve("dist", LICENCES), notices.join("\n"));
  return [
    LICENCES,
    write("layerpot.min.js", first, `${library.code}export const{${offered}}=library();`),
    write(
      "layerpot.global.js",
      first,
      `var layerpot=(()=>{${library.code}const{serve,...offered}=library();return offered})();`,
    ),
    write(
      "layerpot.extras.min.js",
      second,
      `import{useBackend}from"./layerpot.min.js";export*from"./layerpot.min.js";export const{${added}}=${borrow("", "layerpot.min.js")};`,
    ),
    write(
      "layerpot.extras.global.js",
      second,
      `Object.assign(globalThis.layerpot,${borrow("globalThis.layerpot?.", "layerpot.global.js")});`,
    ),
  ];
}
