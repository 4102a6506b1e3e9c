// The package as a user gets it: installed into new projects outside the checkout.

import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build as bundle } from "esbuild";
import { build, createServer, preview } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { describeInBrowser, launchChromium, openPage } from "../browser/chromium.js";
import { blocksOf, expectPromisedOutput } from "../support/manual.js";
import { run } from "../support/node.js";

const [{ code: EXAMPLE }] = blocksOf("README.md", "js");

const TYPED = `import { circle, ellipsoid, solveLaplace, type Solution } from "layerpot";
import { capacitanceMatrix, curveThrough, flowPast, join, part, rectangle, segment } from "layerpot";
import type { Arc, Flow, Outline, PlaneCondition, Point2 } from "layerpot";
import { readAirfoil, readGeoJson, readPoints, readSvg, type Drawing } from "layerpot/formats";
import { particles, type Complex } from "layerpot/plasmonics";
import { plot } from "layerpot/plot";
import { createPool } from "layerpot/pool";
import { sphereFunction } from "layerpot/sphere";

const plane: Solution = solveLaplace([
  { boundary: circle(), dirichlet: ([x, y], [nx], t) => x * y + nx * t },
  { boundary: circle({ radius: 0.5 }), neumann: 0 },
]);
const space = solveLaplace({ boundary: ellipsoid({ radii: [1, 2, 3] }), dirichlet: ([, , z], _, [theta]) => z * theta });
export const values: number[] = [plane.at([0.7, 0]), space.at([0, 0, 0]), sphereFunction(Math.cos).integral()];
export const pooled: Promise<Float64Array> = createPool().evaluate(plane, [0.6, 0.7].map((x) => [x, 0]));
// @ts-expect-error A 3D point in the plane.
plane.at([0, 0, 0]);
// @ts-expect-error A 2D point in space.
space.evaluate([[0, 0]]);
// @ts-expect-error Both kinds of data.
solveLaplace({ boundary: circle(), dirichlet: 0, neumann: 0 });
const box: Outline = rectangle({ size: [2, 1] });
const [bottom, right, top, left]: readonly Arc[] = box.edges;
const strip = segment([-0.5, 0], [0.5, 0]);
const halfDisc: Outline = join([part(circle(), 0, Math.PI), segment([-1, 0], [1, 0])]);
const material = { boundary: halfDisc, permittivity: 4 };
const mixed = solveLaplace([
  { boundary: top, dirichlet: ([x], [, ny], t) => x * ny + t },
  { boundary: [left, right], neumann: 0 },
  { boundary: bottom, robin: { coefficient: 2, data: ([x, y]) => x * y } },
  { boundary: strip, flux: 0 },
  material,
]);
const listed: PlaneCondition[] = box.edges.map((boundary, k) => ({ boundary, dirichlet: k }));
export const solved: Solution[] = [
  mixed,
  solveLaplace(listed),
  solveLaplace({ boundary: box, dirichlet: ([x, y], _, t) => x * y + t }),
  solveLaplace({ boundary: strip, dirichlet: ([x, y], _, t) => x * y + t }, { side: "exterior", ground: -1 }),
  solveLaplace({ boundary: box.edges, neumann: ([x], [nx]) => x * nx }, { side: "exterior" }),
  solveLaplace({ boundary: circle(), robin: { coefficient: 1, data: ([x]) => x } }),
  solveLaplace(material, { side: "exterior", gradientAtInfinity: [1, 0] }),
];
export const integrals: number[] = [
  mixed.integrate(({ point: [x], normal: [nx], value, gradient: [, uy] }) => x * nx * value * uy, 0),
  space.integrate(({ point: [, , z] }) => z),
  mixed.conjugate().at([0, 0.25]),
];
export const matrix: number[][] = capacitanceMatrix([strip, [top, left]], { enclosure: box, materials: [material] });
const wing: Outline = curveThrough([1, 0, 0, 0.1, -0.1, 0, 0, -0.1], { corners: [0] });
const flow: Flow = flowPast([wing, strip], { velocity: [1, 0], circulation: ["kutta", 0] });
export const force: Point2 = flow.force(1);
export const stream: Promise<Float64Array> = createPool().evaluate(flow.streamFunction, [2, 2]);
// @ts-expect-error The circulation has no default.
flowPast(wing, { velocity: [1, 0] });
// @ts-expect-error A smooth curve has no edges.
curveThrough([1, 0, 0, 1, -1, 0]).edges;
// @ts-expect-error Two kinds of condition.
solveLaplace({ boundary: box, flux: 0, permittivity: 2 });

const egg = ellipsoid({ radii: [1, 2, 3] });
export const floating: number = solveLaplace({ boundary: egg, flux: 1 }, { side: "exterior" }).at([0, 0, 4]);
export const among: number = solveLaplace(
  [{ boundary: egg, permittivity: 2 }, { boundary: egg, neumann: ([, , z], [nx], [theta]) => z * nx * theta }],
  { side: "exterior", gradientAtInfinity: [0, 0, 1], ground: -9 },
).at([0, 0, 0]);
export const charges: number[][] = capacitanceMatrix([egg], { materials: [{ boundary: egg, permittivity: 2 }] });
export const inSpace: number[][] = capacitanceMatrix([egg], { ground: -4 });
export const alpha: Complex[][] = particles([circle()]).polarizability({ re: -2, im: 0.1 });
export const near: number = particles(egg).nearField(3, [0, 0, 1]).re.at([0, 0, 4]);
// @ts-expect-error A 2D field in space.
particles(egg).nearField(3, [0, 1]);
export const drawings: Drawing[] = [readSvg(""), readGeoJson(new Uint8Array())];
export const read: [Outline, number] = [readAirfoil(""), readPoints("")[0][1]];
export const pictures: string[] = [plot(plane), plot(space, { title: "u" }), plot(flow)];
// @ts-expect-error A boundary is no field.
plot(box);
`;

const EXTRAS = `import { circle, solveLaplace } from "layerpot";
import { readSvg } from "layerpot/formats";
import { particles } from "layerpot/plasmonics";
import { plot } from "layerpot/plot";
const [{ outer }] = readSvg('<svg xmlns="http://www.w3.org/2000/svg"><rect width="2" height="1"/></svg>').regions;
const u = solveLaplace({ boundary: outer, dirichlet: ([x, y]) => x * y });
console.log(u.at([0.5, 0.5]), plot(u).includes("</svg>")); // → 0.250000000 true
console.log(particles(circle()).polarizability(3)[0][0].re); // → 3.1415927
`;

const CIRCLE = `import { circle, solveLaplace } from "layerpot";
console.log(solveLaplace({ boundary: circle(), dirichlet: ([x]) => x }).at([0.5, 0]));`;

const PAGE = `<link rel="icon" href="data:,"><script type="module">
import { currentBackend, kite, solveLaplace } from "layerpot";
import { createPool } from "layerpot/pool";
const u = solveLaplace({ boundary: kite(), dirichlet: ([x, y]) => x * y });
createPool().evaluate(u, [0.5, 0.25]).then(([value]) => (window.result = [currentBackend(), value]));
</script>`;

const FILES = {
  "package.json": '{ "private": true }',
  "example.mjs": EXAMPLE,
  "example.cjs": EXAMPLE.replace(/import (.*) from (.*);/g, "const $1 = require($2);"),
  "extras.mjs": EXTRAS,
  "typed.mts": TYPED,
  "index.html": PAGE,
};

const tool = (name, args, cwd?) => run(resolve("node_modules/.bin", name), args, cwd);

let folder;
let tarball;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "layerpot-"));
  await run("npm", ["pack", "--pack-destination", folder]);
  tarball = join(folder, readdirSync(folder)[0]);
});
afterAll(() => rmSync(folder, { recursive: true }));

test("publint and attw find nothing", async () => {
  expect(await tool("publint", ["--strict", tarball])).toContain("All good");
  // attw also exits with 0 for a package without types, and the layout of its text depends on the terminal.
  const { analysis } = JSON.parse(await tool("attw", ["--format", "json", tarball]));
  for (const entry of [".", "./sphere", "./pool", "./plasmonics", "./formats", "./plot"])
    for (const kind of ["node16-esm", "bundler"])
      expect(analysis.entrypoints[entry].resolutions[kind]).toMatchObject({
        resolution: { isTypeScript: true },
        visibleProblems: [],
      });
});

describe.each(["npm pack", "a git URL"])("installed from %s", (source) => {
  let root;

  beforeAll(async () => {
    root = join(folder, source.replaceAll(" ", "-"));
    mkdirSync(root);
    for (const [file, text] of Object.entries(FILES)) writeFileSync(join(root, file), text);
    const from = source === "npm pack" ? tarball : `git+${pathToFileURL(".")}`;
    await run("npm", ["install", "--no-audit", "--prefer-offline", from], root);
  });

  test.each(["example.mjs", "example.cjs"])("the README's example runs as %s", async (file) => {
    expectPromisedOutput(EXAMPLE, await run(process.execPath, [file], root));
  });

  test("plasmonics, formats and plots run", async () => {
    expectPromisedOutput(EXTRAS, await run(process.execPath, ["extras.mjs"], root));
  });

  const bundled = (contents) =>
    bundle({
      stdin: { contents, resolveDir: root },
      bundle: true,
      minify: true,
      format: "esm",
      metafile: true,
      write: false,
    });

  test("only formats and plots load other packages than the loader", async () => {
    const packagesOf = async (entries) => {
      const { metafile } = await bundled(entries.map((entry) => `export * from "layerpot${entry}";`).join(""));
      const names = Object.keys(metafile.inputs).flatMap(
        (file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? [],
      );
      return [...new Set(names)].sort();
    };
    expect(await packagesOf(["", "/sphere", "/pool", "/plasmonics"])).toEqual(["@assemblyscript/loader", "layerpot"]);
    expect(await packagesOf(["/formats", "/plot"])).toEqual(expect.arrayContaining(["saxes", "fast-png"]));
  });

  test("a bundled program that solves on a circle is no larger than the guide says", async () => {
    expect(gzipSync((await bundled(CIRCLE)).outputFiles[0].contents).length).toBeLessThan(97_000);
  });

  test.each([
    ["node16", "node16"],
    ["bundler", "esnext"],
  ])("the types follow the dimension under %s resolution", async (resolution, module) => {
    const flags = ["--noEmit", "--strict", "--target", "es2022", "--module", module, "--moduleResolution", resolution];
    expect(await tool("tsc", [...flags, "typed.mts"], root)).toBe("");
  });

  test("a bundle holds the 3D code only if the program makes a surface", async () => {
    const spaceFiles = async (contents) => {
      const [{ inputs }] = Object.values((await bundled(contents)).metafile.outputs);
      return Object.keys(inputs).filter(
        (file) => inputs[file].bytesInOutput && /space\/|surface|harmonics|3d/.test(file),
      );
    };
    expect(await spaceFiles(CIRCLE)).toEqual([]);
    expect(await spaceFiles(CIRCLE.replaceAll("circle", "sphere"))).not.toEqual([]);
  });

  describeInBrowser("Vite, with no configuration", () => {
    const host = "127.0.0.1";

    async function expectThePageToWork(server) {
      const browser = await launchChromium();
      onTestFinished(() => browser.close().then(() => server.close()));
      const { page, errors, warnings } = await openPage(browser, server.resolvedUrls.local[0]);
      const result = await page.waitForFunction("window.result");
      expect(await result.jsonValue()).toEqual(["wasm", expect.closeTo(0.125, 12)]);
      expect([...errors, ...warnings]).toEqual([]);
    }

    test("its dev server runs the library and the pool", async () => {
      await expectThePageToWork(await (await createServer({ root, logLevel: "warn", server: { host } })).listen());
    });

    test("its build runs the library and the pool", async () => {
      await build({ root, logLevel: "warn" });
      await expectThePageToWork(await preview({ root, logLevel: "warn", preview: { host } }));
    });
  });
});
