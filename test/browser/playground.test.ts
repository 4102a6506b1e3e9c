import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { numbersIn, runModule } from "../support/node.js";
import { describeInBrowser, launchChromium, openPage, serveDirectory } from "./chromium.js";

const SOON = { timeout: 60_000 };

/** Waits for the frame that follows a change, and then for the finest picture. */
async function settle(page, canvas = "plane") {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await page.waitForSelector(`#${canvas}-canvas[aria-busy=false]`, SOON);
}

async function picture(page, canvas = "plane") {
  await settle(page, canvas);
  return page.$eval(`#${canvas}-canvas`, (element) => element.toDataURL());
}

async function largestError(page, canvas = "plane") {
  await settle(page, canvas);
  return numbersIn(await page.textContent(`#${canvas}-scale b`))[0];
}

/** Drags a handle to a place given as shares of the picture. */
async function drag(page, name, [across, down]) {
  await page.getByRole("button", { name, exact: true }).hover();
  const { x, y, width, height } = await page.locator("#plane-canvas").boundingBox();
  await page.mouse.down();
  await page.mouse.move(x + across * width, y + down * height);
  await page.mouse.up();
  await settle(page);
}

/** The code's last line holds the page's own values. */
async function expectCodeToGiveThePagesValues(page) {
  await settle(page);
  const code = await page.textContent("#code");
  const shown = numbersIn(code.split("\n").at(-1));
  expect(shown).toHaveLength(2);
  expect(numbersIn(await runModule(code))).toEqual(shown.map((value) => expect.closeTo(value, 11)));
}

describeInBrowser("the playground", () => {
  let browser;
  let outDir;
  let site;

  beforeAll(async () => {
    outDir = mkdtempSync(join(tmpdir(), "layerpot-"));
    await build({ root: "playground", logLevel: "error", build: { outDir } });
    site = await serveDirectory(outDir);
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    await site?.close();
    rmSync(outDir, { recursive: true });
  });

  /** Every test also requires a clean console. */
  async function open(fragment = "", options = {}) {
    const viewport = { width: 1200, height: 900 };
    const { page, errors, warnings } = await openPage(browser, site.url + fragment, { viewport, ...options });
    onTestFinished(() => expect([...errors, ...warnings]).toEqual([]));
    return page;
  }

  test("the code on the page, copied, gives the page's values in Node", async () => {
    const page = await open("", { permissions: ["clipboard-read", "clipboard-write"] });
    await expectCodeToGiveThePagesValues(page);
    await page.selectOption("[name=outline]", "star");
    await page.selectOption("[name=data]", "waves");
    await page.selectOption("[name=method]", "order3");
    await page.click("#hole");
    await expectCodeToGiveThePagesValues(page);
    await page.click("#copy");
    const copied = await page.evaluate(() => navigator.clipboard.readText());
    expect(copied).toBe(await page.textContent("#code"));
    expect(copied).toMatch(/star\(\)[^]*Math\.sin[^]*circle\([^]*order: 3/);
  });

  test("the tour shows the problem, and its cure down to a width of 4e-10", async () => {
    const page = await open();
    await page.click("#tour-problem");
    expect(await largestError(page)).toBeGreaterThan(0.1);
    for (let press = 0; press < 5; press++) await page.click("#tour-zoom");
    expect(await largestError(page)).toBeGreaterThan(0.01);
    expect(await page.textContent("#plane-status")).toContain("4e-10 wide");
    await page.click("#tour-cure");
    expect(await largestError(page)).toBeLessThan(1e-13);
  });

  test("the wheel zooms and keeps the boundary under the pointer", async () => {
    const page = await open();
    await page.getByRole("button", { name: "Point 1 of the outline" }).hover();
    for (let turn = 0; turn < 40; turn++) await page.mouse.wheel(0, -100);
    await expect.poll(() => page.url(), SOON).toMatch(/view=.*_0\.0000025/);
    const [x, y] = numbersIn(page.url().split("view=")[1]);
    expect(Math.hypot(x - 1, y)).toBeLessThan(0.02);
    await settle(page);
    expect(await page.textContent("#plane-scale")).not.toContain("Nothing");
  });

  test("a drag reshapes the domain, and the URL brings it back", async () => {
    const page = await open();
    const before = await picture(page);
    await drag(page, "Point 1 of the outline", [0.875, 0.5]);
    const after = await picture(page);
    expect(after).not.toBe(before);
    expect(numbersIn((await page.textContent("#code")).split("curveThrough([")[1])[0]).toBeCloseTo(1.5, 1);
    await expectCodeToGiveThePagesValues(page);
    await expect.poll(() => page.url(), SOON).toContain("points=");
    await page.reload();
    expect(await picture(page)).toBe(after);
  });

  test("a click on the boundary plots each method's error below that point", async () => {
    const page = await open("#outline=ellipse");
    const before = await page.innerHTML("#profile");
    const { width } = await page.locator("#plane-canvas").boundingBox();
    const position = { x: width * (0.5 + (1.7 * Math.cos(4.3)) / 4), y: width * (0.5 - (0.9 * Math.sin(4.3)) / 4) };
    await page.click("#plane-canvas", { position });
    await settle(page);
    expect(Number(await page.inputValue("[name=mark]"))).toBeCloseTo(4.3, 1);
    expect(await page.innerHTML("#profile")).not.toBe(before);
    expect(await page.locator("#profile [aria-label=line] path").count()).toBe(5);
  });

  test("a shape that crosses itself shows the library's message and keeps the picture", async () => {
    const page = await open("#outline=ellipse");
    const before = await picture(page);
    await drag(page, "Point 3 of the outline", [0.5, 0.95]);
    expect(await page.textContent("#plane-message")).toMatch(/^curveThrough: .*(crosses|meets) itself/);
    expect(await picture(page)).toBe(before);
    await drag(page, "Point 3 of the outline", [0.5, 0.2]);
    expect(await page.isVisible("#plane-message")).toBe(false);
    expect(await picture(page)).not.toBe(before);
  });

  test("a fragment that is not a state gives the defaults, and none of its text reaches the page", async () => {
    const page = await open("#outline=<b id=mine>&data=constructor&points=1_2_mine()&view=0_0_-1&mark=1e999&hole=3");
    const code = await page.textContent("#code");
    expect(await page.content()).not.toContain("mine");
    await page.goto(site.url);
    expect(await page.textContent("#code")).toBe(code);
  });

  test("it fits a phone and works from the keyboard", async () => {
    const page = await open("", { viewport: { width: 360, height: 700 } });
    for (let press = 0; press < 7; press++) await page.keyboard.press("Tab");
    await page.keyboard.press("ArrowRight");
    await settle(page);
    expect(await page.textContent("#code")).toContain("curveThrough([1.05, 0,");
    for (const tab of ["plane", "race", "space"]) {
      await page.press(`[data-tab=${tab}]`, "Enter");
      await page.waitForSelector(`#${tab}`);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    }
  });

  test("a 3D solve reports progress and can be cancelled; the next one gives a slice that moves", async () => {
    const page = await open("#tab=space&show=error");
    await page.waitForFunction(() => document.querySelector("progress").value > 0);
    await page.click("#space-cancel");
    expect(await page.textContent("#space-status")).toBe("Cancelled.");
    await expect.poll(() => page.workers(), SOON).toEqual([]);

    await page.selectOption("[name=surface]", "ellipsoid");
    expect(await largestError(page, "space")).toBeLessThan(2e-7);
    const before = await picture(page, "space");
    await page.fill("[name=slice]", "0.9");
    expect(await picture(page, "space")).not.toBe(before);
    const exact = [-1, -0.5, 0, 0.5, 1].map((x) => (x === 0 ? expect.closeTo(1 / Math.hypot(5, 2.65, 3), 6) : NaN));
    expect(numbersIn(await runModule(await page.textContent("#code")))).toEqual(exact);
  });

  test("the race runs each job on both back ends, to full accuracy", async () => {
    const page = await open("#tab=race");
    await page.click("#race-start");
    await page.getByRole("button", { name: "Race again" }).waitFor(SOON);
    const lanes = await page.locator(".lane").allTextContents();
    expect(lanes.map((lane) => lane.replace(/\d+ ms/, "")).join()).toBe(Array(3).fill("WebAssembly,JavaScript").join());
    const verdicts = await page.locator("#race-results .hint").allTextContents();
    expect(Math.max(...verdicts.flatMap((verdict) => numbersIn(verdict).slice(1)))).toBeLessThan(1e-12);
  });
});
