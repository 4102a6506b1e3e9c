import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as main from "layerpot";
import * as formats from "layerpot/formats";
import * as plasmonics from "layerpot/plasmonics";
import * as plot from "layerpot/plot";
import * as pool from "layerpot/pool";
import * as sphere from "layerpot/sphere";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { blocksOf, expectPromisedOutput } from "../support/manual.js";
import { describeInBrowser, launchChromium, openPage, serveDirectory } from "./chromium.js";

/** Uses all four entry points of the first file. Its source is sent to the browser, so it refers to nothing outside itself. */
async function job(lp) {
  const plane = lp.solveLaplace({ boundary: lp.kite(), dirichlet: ([x]) => x * x });
  const space = lp.solveLaplace(
    { boundary: lp.ellipsoid({ radii: [1, 1.2, 1.4] }), dirichlet: ([x]) => x * x },
    { n: 16 },
  );
  const psi = lp.sphereFunction((theta) => Math.exp(Math.cos(theta)));
  const workers = lp.createPool({ workers: 2 });
  const pooled = await workers.evaluate(plane, [0.2, 0.1, 0.999999, 0]);
  await workers.close();
  const values = [plane.at([0.999999999, 0]), space.at([0.99999, 0, 0]), lp.scatter(psi, { g: 0.9 }).at([1, 2])];
  values.push(lp.particles(lp.circle()).polarizability(3)[0][0].re);
  return { names: Object.keys(lp).sort(), backend: lp.currentBackend(), values: [...values, ...pooled] };
}

/** Uses the second file, on objects and errors of the first. */
function draw(lp) {
  const [{ outer }] = lp.readSvg('<svg xmlns="http://www.w3.org/2000/svg"><rect width="2" height="1"/></svg>').regions;
  const u = lp.solveLaplace({ boundary: outer, dirichlet: ([x, y]) => x * y }, { tolerance: 1e-6 });
  let isInputError = false;
  try {
    lp.readPoints("1 2\n3 x\n4 5\n");
  } catch (error) {
    isInputError = error instanceof lp.InputError;
  }
  const title = />A title</.test(lp.plot(u, { title: "A title" }));
  return { names: Object.keys(lp).sort(), value: u.at([0.5, 0.5]).toFixed(5), title, isInputError };
}

const FILES = {
  "extras.html": `<script type="module">import * as lp from "./layerpot.extras.min.js"; window.result = (${draw})(lp);</script>`,
  "classic-extras.html": `<script src="layerpot.global.js"></script><script src="layerpot.extras.global.js"></script>
    <script>result = (${draw})(layerpot);</script>`,
  "alone.html": '<script src="layerpot.extras.global.js"></script>',
  "job.js": `globalThis.job = ${job};`,
  "module.html": '<script type="module" src="module.js"></script>',
  "module.js": 'import "./job.js"; import * as lp from "./layerpot.min.js"; globalThis.result = job(lp);',
  "electron.html":
    '<script>process = { versions: { node: "20.18.0" } };</script><script type="module" src="module.js"></script>',
  "worker.html": `<script>result = new Promise((resolve) => {
    new Worker("worker.js", { type: "module" }).onmessage = ({ data }) => resolve(data);
  });</script>`,
  "worker.js": 'import "./module.js"; result.then((value) => postMessage(value));',
  "classic.html":
    '<script src="layerpot.global.js"></script><script src="job.js"></script><script>result = job(layerpot);</script>',
};

describeInBrowser("the browser bundles", () => {
  let browser;
  let directory;
  let inNode;

  beforeAll(async () => {
    directory = mkdtempSync(join(tmpdir(), "layerpot-"));
    for (const file of ["min", "global", "extras.min", "extras.global"].map((kind) => `layerpot.${kind}.js`))
      copyFileSync(join("dist", file), join(directory, file));
    for (const [file, text] of Object.entries(FILES)) writeFileSync(join(directory, file), text);
    inNode = await job({ ...main, ...sphere, ...pool, ...plasmonics });
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(directory, { recursive: true });
  });

  async function hosted(file, headers?) {
    const site = await serveDirectory(directory, headers);
    onTestFinished(site.close);
    return site.url + file;
  }

  /** Returns the page's warnings. */
  async function expectNodesResult(url, backend) {
    const { page, errors, warnings } = await openPage(browser, url);
    const values = inNode.values.map((value) => expect.closeTo(value, 12));
    expect(await page.evaluate("result")).toEqual({ names: inNode.names, backend, values });
    expect(errors).toEqual([]);
    return warnings;
  }

  test("the module gives Node's exports and values from a static host", async () => {
    expect(await expectNodesResult(await hosted("module.html"), "wasm")).toEqual([]);
  });

  test("the module works inside a worker", async () => {
    expect(await expectNodesResult(await hosted("worker.html"), "wasm")).toEqual([]);
  });

  test("the classic script defines a global on a file: page", async () => {
    expect(await expectNodesResult(pathToFileURL(join(directory, "classic.html")).href, "wasm")).toEqual([]);
  });

  test.each(["extras.html", "classic-extras.html"])("the second file adds formats and plots in %s", async (file) => {
    const { page, errors } = await openPage(browser, await hosted(file));
    const names = [...new Set([...inNode.names, ...Object.keys({ ...formats, ...plot })])].sort();
    expect(await page.evaluate("result")).toEqual({ names, value: "0.25000", title: true, isInputError: true });
    expect(errors).toEqual([]);
  });

  test("the second classic script says that it needs the first", async () => {
    const { errors } = await openPage(browser, await hosted("alone.html"));
    expect(errors.join()).toContain("need layerpot.global.js");
  });

  test.each(blocksOf("docs/guide/install.md", "html"))("the guide's page %# prints what it says", async ({ code }) => {
    writeFileSync(join(directory, "guide.html"), code);
    const { page } = await openPage(browser, await hosted("guide.html"));
    expectPromisedOutput(code, (await page.consoleMessages()).map((message) => message.text()).join("\n"));
  });

  test("a page that has Node's process, as in Electron, still takes web workers", async () => {
    expect(await expectNodesResult(await hosted("electron.html"), "wasm")).toEqual([]);
  });

  const TRUSTED_TYPES = "require-trusted-types-for 'script'";

  test.each([TRUSTED_TYPES, `${TRUSTED_TYPES}; trusted-types layerpot`])("the pool runs under %s", async (policy) => {
    const url = await hosted("module.html", { "content-security-policy": policy });
    expect(await expectNodesResult(url, "wasm")).toEqual([]);
  });

  test("Trusted Types that leave out the pool's policy reject the call with the remedy", async () => {
    const url = await hosted("module.html", { "content-security-policy": `${TRUSTED_TYPES}; trusted-types other` });
    const { page } = await openPage(browser, url);
    await expect(page.evaluate("result")).rejects.toThrow("must list layerpot");
  });

  test("a policy that forbids WebAssembly gives the JavaScript back end and one warning", async () => {
    const url = await hosted("module.html", { "content-security-policy": "script-src 'self'; worker-src blob:" });
    expect(await expectNodesResult(url, "js")).toEqual([expect.stringContaining("JavaScript back end")]);
  });

  test("a policy that forbids the pool's workers rejects the call with the remedy", async () => {
    const url = await hosted("module.html", { "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'" });
    const { page } = await openPage(browser, url);
    await expect(page.evaluate("result")).rejects.toThrow("worker-src blob:");
  });
});
