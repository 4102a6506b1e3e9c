// The playground's presets, files, faults, gestures, 3D and race. test/browser/playground.test.ts has its main paths.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readLink, writeLink } from "../../playground/link/state.js";
import { PROBLEMS } from "../../playground/space/problem.js";
import { describeInBrowser } from "../browser/chromium.js";
import { button, cells, dragTo, expectProgramToAgree, jamWorker, largestError } from "../browser/playground-page.js";
import {
  linked,
  mainColours,
  nextFrame,
  picture,
  pixelOf,
  servePlayground,
  SOON,
  textOf,
} from "../browser/playground-page.js";
import { RELEASED_SPACE, RING, WALL } from "../playground/links.js";
import { numbersIn, runModule } from "../support/node.js";

const OWN = "#v=2&tab=own";
const WHOLE = [0, 0, 4];
const L_FRAME = [0, 0, 2.4];

async function figures(page) {
  await textOf(page, "#own-figures");
  return (await page.locator("#own-figures b").allTextContents()).flatMap(numbersIn);
}

async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await linked(page, "problem");
}

describeInBrowser("the playground", () => {
  const open = servePlayground();

  test("the presets give known values, and so do their programs", async () => {
    const page = await open(OWN);
    // A right-angled bend counts as 1 − (2/π) log 2 squares. Arms one square long change that by 0.02%.
    expect(1 / (await cells(page))[2]).toBeCloseTo(3 - (2 / Math.PI) * Math.log(2), 3);

    await button(page, "Microstrip").click();
    // Wheeler's formula of 1977, good to 1%, for a strip 1.8 wide and 0.2 thick on a board 1 high.
    const widening = (0.2 / Math.PI) * Math.log((4 * Math.E) / Math.hypot(0.2, 1 / Math.PI / (9 + 1.1)));
    const [mean, ratio] = [(1 + 1 / 4.4) / 2, (14 + 8 / 4.4) / 11];
    const q = 4 / (1.8 + mean * widening);
    const wheeler =
      (42.4 / Math.sqrt(5.4)) * Math.log(1 + q * (ratio * q + Math.sqrt((ratio * q) ** 2 + mean * Math.PI ** 2)));
    expect(Math.abs((await figures(page))[0] / wheeler - 1)).toBeLessThan(0.01);
    await expectProgramToAgree(page);
    await page.selectOption("#own-domain", "field");
    expect(await textOf(page, "#own-figures")).toContain("needs a conductor");

    await button(page, "Airfoil").click();
    const lifts = [];
    for (const angle of ["0", "10"]) {
      await nextFrame(page);
      await page.fill("#own-angle", angle);
      lifts.push((await figures(page))[0]);
    }
    // The lift is A sin(α + β). To first order A = 2π (1 + 0.77 × thickness), and β is twice the camber, to within a
    // share of the order of the thickness.
    const cosineTerm = (lifts[1] - lifts[0] * Math.cos(Math.PI / 18)) / Math.sin(Math.PI / 18);
    expect(Math.abs(Math.hypot(lifts[0], cosineTerm) / (2 * Math.PI * (1 + 0.77 * 0.12)) - 1)).toBeLessThan(0.12 ** 2);
    expect(Math.abs(Math.atan2(lifts[0], cosineTerm) / 0.04 - 1)).toBeLessThan(0.12);
    await expectProgramToAgree(page);
  });

  test("the metal dimer has the polarizability of the bipolar series, and one disc that of the closed form", async () => {
    const page = await open(OWN);
    await button(page, "Metal dimer").click();
    // 16π a² Σ k / (β e^(2kξ) − 1), where β = (ε + 1) / (ε − 1), cosh ξ = 1.05 and a = sinh ξ.
    const [xi, beta] = [Math.acosh(1.05), [1 - 8.6 / 18.58, -0.6 / 18.58]];
    const series = [0, 0];
    for (let k = 1; k < 80; k++) {
      const [re, im] = [beta[0] * Math.exp(2 * k * xi) - 1, beta[1] * Math.exp(2 * k * xi)];
      [re, -im].forEach((own, j) => (series[j] += (16 * Math.PI * Math.sinh(xi) ** 2 * k * own) / (re * re + im * im)));
    }
    expect(await figures(page)).toEqual(series.map((value) => expect.closeTo(value, 2)));
    await expectProgramToAgree(page);

    await button(page, "The middle of shape 2").click();
    await button(page, "Remove the shape").click();
    await page.fill("#own-real", "-2");
    await page.fill("#own-loss", "1");
    // 2π (ε − 1) / (ε + 1) at ε = −2 + i.
    expect(await figures(page)).toEqual([4 * Math.PI, 2 * Math.PI].map((value) => expect.closeTo(value, 3)));
  });

  test("holes and materials are added, moved and undone, and a fault leaves no numbers", async () => {
    const page = await open(OWN);
    const plain = await cells(page);
    await button(page, "Add a material").click();
    expect((await cells(page))[2]).toBeGreaterThan(plain[2] + 0.01);
    await page.fill("#own-data", "1");
    expect((await cells(page))[2]).toBeCloseTo(plain[2], 5);
    await button(page, "Add a hole").click();
    await nextFrame(page);
    await page.selectOption("#own-kind", "neumann");
    expect((await cells(page))[2]).toBeLessThan(plain[2] - 0.01);
    await expectProgramToAgree(page);

    await dragTo(page, "The middle of shape 3", await pixelOf(page, L_FRAME, [0.5, 0]));
    expect(await textOf(page, "#own-message")).toMatch(/^Shape 1 .*shape 3 .*cross/);
    expect(await page.isVisible("#own-scale")).toBe(false);
    expect(await cells(page)).toEqual([]);
    for (let press = 0; press < 5; press++) await button(page, "Undo").click();
    expect(await cells(page)).toEqual(plain);
    expect(await page.isVisible("#own-message")).toBe(false);
  });

  test("a smooth outline is drawn, and takes a condition on a part", async () => {
    const frame = [0, 0, 10];
    const page = await open(`${OWN}&frame=${frame.join("_")}`);
    await button(page, "Draw a smooth outline").click();
    await nextFrame(page);
    for (const [k, y] of [0, 2, 0, -2].entries())
      await page.mouse.click(...(await pixelOf(page, frame, [[2, 0, -2, 0][k], y])));
    await button(page, "Close it").click();
    await page.click("#own-rows button");
    await nextFrame(page);
    await page.fill("#own-data", "3*x");
    await page.mouse.click(...(await pixelOf(page, [0, 0, 4.8], [1.41, 1.41])));
    await nextFrame(page);
    await page.selectOption("#own-kind", "neumann");
    await page.fill("#own-data", "3*nx");
    // The flux of 3x is three times the rise in y along the part.
    const fluxes = [6, -6].map((flux) => expect.closeTo(flux, 4));
    expect(await cells(page)).toEqual(fluxes);
    await button(page, "Split the edge").click();
    await button(page, "Point 4 of shape 1").click();
    await button(page, "Make it a corner").click();
    expect(await cells(page)).toEqual(fluxes);
    expect(await page.textContent("#code")).toContain("corners: [3]");
    await expectProgramToAgree(page);
    await button(page, "Remove the point").click();
    expect(await cells(page)).toEqual(fluxes);
  });

  test("a jump in the data has an infinite flux", async () => {
    const page = await open(OWN);
    await page.click("#own-rows button");
    await nextFrame(page);
    await page.selectOption("#own-kind", "dirichlet");
    expect(await textOf(page, "#own-rows")).toBe("u = 0infiniteu = 1infinite");
  });

  test("a stored link with a file opens", async () => {
    const level = (3 * Math.log(4)) / (2 * Math.PI);
    expect(await cells(await open(RING))).toEqual([-3, 3, level].map((value) => expect.closeTo(value, 5)));
  });

  test("the value is read under a handle too, and a constant has one number on its scale", async () => {
    const { state } = readLink(WALL);
    const disc = { form: "circle", center: [0, 0], radius: 1, conditions: [{ kind: "dirichlet", data: "-2^2" }] };
    const page = await open(
      writeLink({ ...state, frame: [], problem: { ...state.problem, colour: "value", shapes: [disc] } }),
    );
    expect(numbersIn(await textOf(page, "#own-scale"))).toEqual([-4]);
    await button(page, "The middle of shape 1").hover();
    await expect.poll(() => page.textContent("#own-probe")).toContain("u = -4.0000");
  });

  test("dropped files are solved, and their programs and links give the same", async () => {
    const directory = mkdtempSync(join(tmpdir(), "layerpot-"));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    const page = await open();
    const svg = `<svg xmlns="http://www.w3.org/2000/svg"><rect x="20" width="1" height="1"/>
      <path fill-rule="evenodd" d="M1 5a4 4 0 0 0 8 0a4 4 0 0 0-8 0M4 5a1 1 0 0 0 2 0a1 1 0 0 0-2 0"/></svg>`;
    const [name, bytes] = [`"); <b id=mine>.SVG`, Buffer.from(`\ufeff${svg}`, "utf16le")];
    writeFileSync(join(directory, name), bytes);
    await drop(page, name, bytes);
    // The data are the squared distance from the middle: 16 outside and 1 inside.
    const ring = [1, -1].map((sign) => expect.closeTo((sign * 30 * Math.PI) / Math.log(4), 2));
    expect(await cells(page)).toEqual(ring);
    expect(await page.locator("#mine").count()).toBe(0);
    await expectProgramToAgree(page, directory);
    await page.reload();
    expect(await cells(page)).toEqual(ring);
    await page.selectOption("#own-region", { label: "1 of 2" });
    expect(await textOf(page, "#code")).toContain("(x - 20.5)");

    await drop(page, "plot.geojson", '{"type":"Polygon","coordinates":[[[0,0],[4,0],[0,3],[0,0]]]}');
    expect(await textOf(page, "#code")).toContain("readGeoJson(");
    await page.setInputFiles("#own-file", {
      name: "points.csv",
      mimeType: "text/csv",
      buffer: Buffer.from("x;y\r\n0;0\r\n1,5;0\r\n0;2\r\n0;0\r\n"),
    });
    await expect.poll(() => page.textContent("#code"), SOON).toContain("polygon([0, 0, 1.5, 0, 0, 2])");

    // A Joukowski section, from the circle of radius 1.1 through w = 1. Its lift is 4π · 1.1 sin α.
    const rows = Array.from({ length: 81 }, (_, j) => {
      const [x, y] = [1.1 * Math.cos((Math.PI * j) / 40) - 0.1, 1.1 * Math.sin((Math.PI * j) / 40)];
      return [x + x / (x * x + y * y), y - y / (x * x + y * y)].map((own) => own.toFixed(7)).join(" ");
    });
    await drop(page, "wing.dat", `Joukowski\n${rows.join("\n")}`);
    expect(-(await cells(page))[0]).toBeCloseTo(4.4 * Math.PI * Math.sin(Math.PI / 45), 2);

    const before = await page.textContent("#code");
    await drop(page, "label.svg", '<svg xmlns="http://www.w3.org/2000/svg"><text>A</text></svg>');
    expect(await page.textContent("#own-refusal")).toMatch(/^label\.svg cannot be opened.*text/);
    await page.setInputFiles("#own-file", { name: "big.csv", mimeType: "text/csv", buffer: Buffer.alloc(500_001) });
    await expect.poll(() => page.textContent("#own-refusal")).toContain("500000");
    expect(await textOf(page, "#code")).toBe(before);
  });

  test("a link that is damaged says so, and stays as it is; none of a link's text reaches the page", async () => {
    const cut = WALL.slice(0, -20);
    const page = await open(cut);
    expect(await textOf(page, "#link-message")).toContain("cut short");
    await linked(page, "problem");
    expect(new URL(page.url()).hash).toBe(cut);
    await page.goto(
      `${page.url().split("#")[0]}#outline=<b id=mine>&data=constructor&points=1_2_mine()&view=0_0_-1&mark=1e999&hole=3`,
    );
    expect(await textOf(page, "#code")).toMatch(/kite\(\)[^]*Math\.log[^]*alongNormal\(0\.8,/);
    expect(await page.content()).not.toContain("mine");
    expect(await page.isVisible("#link-message")).toBe(false);
  });

  test("a link whose problem is well formed but makes no sense gets a message", async () => {
    const page = await open(WALL);
    const { state } = readLink(WALL);
    const [box] = state.problem.shapes;
    const conditions = box.conditions.slice(0, 1);
    for (const [shape, message] of [
      [{ ...box, corners: [9] }, /corners/],
      [{ ...box, conditions: box.conditions.slice(1) }, /4 edges, but 3 conditions/],
      [{ ...box, points: Array(4).fill([1, 1]) }, /both at \(1, 1\)/],
      [{ form: "circle", center: [0, 0], radius: 0, conditions }, /Radius is 0/],
      [{ form: "file", region: 0, ring: 0, conditions }, /file that is not there/],
      [{ ...box, conditions: [{ kind: "dirichlet", data: "'<b id=mine>'" }] }, /not one formula/],
    ]) {
      const link = writeLink({ ...state, frame: [], problem: { ...state.problem, shapes: [shape] } });
      await page.goto(new URL(link, page.url()).href);
      await page.click("#own-rows button");
      expect(await textOf(page, "#own-message")).toMatch(message);
      expect([await cells(page), await page.locator("#mine").count()]).toEqual([[], 0]);
    }
  });

  test("a handle follows a drag while the worker is busy, and stops at the picture's edge", async () => {
    const page = await open("#outline=ellipse");
    const before = await picture(page);
    await jamWorker(page);
    await dragTo(page, "Point 1 of the outline", await pixelOf(page, WHOLE, [3.5, 0]));
    await nextFrame(page);
    const { x, width } = await button(page, "Point 1 of the outline").boundingBox();
    expect(x + width / 2).toBeCloseTo((await pixelOf(page, WHOLE, [1.92, 0]))[0], 0);
    // The jammed worker is replaced.
    const after = await picture(page);
    expect(after).not.toBe(before);
    expect(await page.textContent("#code")).toContain("curveThrough([1.92, ");
    expect((await linked(page, "points"))[0]).toBe(1.92);
    await page.reload();
    expect(await picture(page)).toBe(after);
  });

  test("the wheel zooms by its amount and holds on to the boundary, and a drag pans", async () => {
    const page = await open();
    await button(page, "Point 1 of the outline").hover();
    for (let step = 0; step < 10; step++) await page.mouse.wheel(0, -4);
    expect((await linked(page, "view"))[2]).toBeCloseTo(4 * 2 ** -0.2, 10);
    for (let step = 0; step < 20; step++) await page.mouse.wheel(0, -200);
    const view = await linked(page, "view");
    expect(view[2] * 2 ** 20.2).toBeCloseTo(4, 10);
    expect(Math.hypot(view[0] - 1, view[1])).toBeLessThan(0.02);
    expect(await mainColours(page)).toBeGreaterThan(10);

    await page.click("#zoom-reset");
    await page.mouse.move(...(await pixelOf(page, WHOLE, [0, 0])));
    await page.mouse.down();
    await page.mouse.move(...(await pixelOf(page, WHOLE, [1, 0.5])), { steps: 3 });
    await page.mouse.up();
    expect(await linked(page, "view")).toEqual([expect.closeTo(-1, 1), expect.closeTo(-0.5, 1), 4]);
    expect(await linked(page, "mark")).toBeUndefined();
  });

  test("in the tour a click moves the mark, keys move a point, and a crossing keeps the picture", async () => {
    const page = await open("#outline=ellipse");
    const at = (point) => pixelOf(page, WHOLE, point);
    await picture(page);
    const profile = await page.innerHTML("#profile");
    await page.mouse.click(...(await at([1.7 * Math.cos(4.3), 0.9 * Math.sin(4.3)])));
    const before = await picture(page);
    expect(Number(await page.inputValue("[name=mark]"))).toBeCloseTo(4.3, 1);
    expect(await page.innerHTML("#profile")).not.toBe(profile);
    expect(await page.locator("#profile [aria-label=line] path").count()).toBe(5);

    await button(page, "Point 3 of the outline").hover();
    await page.mouse.down();
    await page.mouse.move(...(await at([0, -1.8])));
    await page.mouse.up();
    expect(await textOf(page, "#plane-message")).toMatch(/^curveThrough: .*(crosses|meets) itself/);
    expect(await picture(page)).toBe(before);
    await dragTo(page, "Point 3 of the outline", await at([0, 1.2]));
    await button(page, "Point 1 of the outline").press("ArrowRight");
    expect(await textOf(page, "#code")).toContain("curveThrough([1.75, 0,");
    expect(await page.isVisible("#plane-message")).toBe(false);
  });

  test("a 3D solve reports progress and can be cancelled", async () => {
    const page = await open("#tab=space");
    await page.waitForFunction(() => document.querySelector("progress").value > 0);
    await page.click("#space-cancel");
    expect(await page.textContent("#space-status")).toBe("Cancelled.");
    await expect.poll(() => page.workers(), SOON).toEqual([]);
  });

  test("a released link to a slice opens; the slice moves and the bodies turn without waiting for the worker", async () => {
    const page = await open(RELEASED_SPACE);
    expect(await textOf(page, "#space-status")).toContain("The plane z = -0.8,");
    const exact = [-1, -0.5, 0, 0.5, 1].map((x) =>
      x * x < 1 ? expect.closeTo(1 / Math.hypot(x - 5, 4, 3.8), 6) : NaN,
    );
    expect(numbersIn(await runModule(await page.textContent("#code")))).toEqual(exact);
    await page.selectOption("#space [name=show]", "error");
    const before = await picture(page);
    await page.fill("[name=slice]", "0.9");
    expect(await picture(page)).not.toBe(before);
    expect(await largestError(page)).toBeLessThan(2e-7);

    const sight = () => nextFrame(page).then(() => page.$eval("#space-bodies", (canvas) => canvas.toDataURL()));
    const sights = [await sight()];
    await jamWorker(page);
    await page.fill("[name=slice]", "0.2");
    sights.push(await sight());
    await page.dragAndDrop("#space-bodies", "#space-bodies", { targetPosition: { x: 100, y: 100 } });
    sights.push(await sight());
    expect(new Set(sights).size).toBe(3);
    expect(await linked(page, "turn")).toEqual([expect.closeTo(120, -1), expect.closeTo(-65, -1)]);
  });

  test.each(["dimer", "trio"])(
    "the bodies of the %s are solved, and the program gives the worker's values, which are odd in x",
    async (name) => {
      const page = await open(`#v=2&tab=space&surface=${name}&axis=z&slice=0.7`);
      const [least, most] = numbersIn(await textOf(page, "#space-scale"));
      const values = numbersIn(await runModule(await page.textContent("#code")));
      const { bodies, solve } = PROBLEMS[name];
      const points = [-1, -0.5, 0, 0.5, 1].map((x) => [x, 0, Number((0.7 * PROBLEMS[name].reach[2]).toFixed(3))]);
      expect(values).toEqual(Array.from(solve(bodies()).evaluate(points), (value) => expect.closeTo(value, 10)));
      expect(least).toBe(-most);
      expect(values[0]).toBeGreaterThan(0.05);
      expect(values[0]).toBeLessThan(most);
      expect(values.map((value, k) => value + values[4 - k])).toEqual(Array(5).fill(expect.closeTo(0, 3)));
    },
  );

  test("the race runs each job on both back ends to full accuracy, and the faster has the longer bar, in green", async () => {
    const page = await open("#tab=race");
    await page.click("#race-start");
    await button(page, "Race again").waitFor(SOON);
    const lanes = await page.$$eval(".lane", (all) =>
      all.map(({ textContent, firstElementChild: bar }) => {
        const [red, green, blue] = getComputedStyle(bar).backgroundColor.match(/\d+/g).map(Number);
        const [, name, time] = /(\D+)(\d+) ms/.exec(textContent);
        return { name, time: Number(time), length: bar.clientWidth, green: green > red && green > blue };
      }),
    );
    expect(lanes.map(({ name }) => name).join()).toBe(Array(3).fill("WebAssembly,JavaScript").join());
    for (const k of [0, 2, 4]) {
      const [long, short] = lanes.slice(k, k + 2).sort((a, b) => b.length - a.length);
      expect([long.green, short.green, long.time <= short.time]).toEqual([true, false, true]);
    }
    const verdicts = await page.locator("#race-results .hint").allTextContents();
    expect(Math.max(...verdicts.flatMap((verdict) => numbersIn(verdict).slice(1)))).toBeLessThan(1e-12);
  });
});
