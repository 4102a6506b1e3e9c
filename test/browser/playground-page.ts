// What the playground's tests share: the built site, and what a visitor does on it.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { numbersIn, run } from "../support/node.js";
import { launchChromium, openPage, serveDirectory } from "./chromium.js";

export const SOON = { timeout: 60_000 };
export const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };

/**
 * Builds and serves the site for a suite, and returns the function that opens a link in it. Every test requires a clean
 * console, under a policy that forbids running text as code.
 */
export function servePlayground() {
  let [browser, outDir, site] = [];
  beforeAll(async () => {
    outDir = mkdtempSync(join(tmpdir(), "layerpot-"));
    await build({ root: "playground", logLevel: "error", build: { outDir, reportCompressedSize: false } });
    site = await serveDirectory(outDir, { "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'" });
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    await site?.close();
    rmSync(outDir, { recursive: true });
  });
  return async (fragment = "", options = {}) => {
    const viewport = { width: 1200, height: 900 };
    const { page, errors, warnings } = await openPage(browser, site.url + fragment, { viewport, ...options });
    onTestFinished(() => expect([...errors, ...warnings]).toEqual([]));
    await nextFrame(page);
    return page;
  };
}

export function nextFrame(page) {
  return page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
}

/** The canvas of the section in view that its worker paints. */
const CANVAS = "section:not([hidden]) canvas[id$=-canvas]";

/** Waits for the frame that follows a change, and then for the finest picture. */
export async function settle(page) {
  await nextFrame(page);
  await page.waitForFunction((selector) => document.querySelector(selector).ariaBusy === "false", CANVAS, SOON);
}

export async function picture(page) {
  await settle(page);
  return page.$eval(CANVAS, (canvas) => canvas.toDataURL());
}

export async function textOf(page, selector) {
  await settle(page);
  return page.textContent(selector);
}

export async function largestError(page) {
  return numbersIn(await textOf(page, "section:not([hidden]) .scale b"))[0];
}

/** How many colours each fill at least 1% of the tour's picture. */
export async function mainColours(page) {
  await settle(page);
  return page.$eval("#plane-canvas", (canvas) => {
    const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const counts = new Map();
    for (const pixel of pixels) if (pixel) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
    return [...counts.values()].filter((count) => count > pixels.length / 100).length;
  });
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });

/** The pixel at which a picture with this centre and width shows a point. */
export async function pixelOf(page, [cx, cy, width], [x, y]) {
  const box = await page.locator(CANVAS).boundingBox();
  return [box.x + box.width * (0.5 + (x - cx) / width), box.y + box.height * (0.5 - (y - cy) / width)];
}

export async function dragTo(page, name, pixel) {
  await button(page, name).hover();
  await page.mouse.down();
  await page.mouse.move(...pixel, { steps: 3 });
  await page.mouse.up();
}

/** The numbers under a key of the page's link, once the link has caught up. */
export async function linked(page, key) {
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 200)));
  const fragment = await page.evaluate(() => location.hash);
  return new URLSearchParams(fragment.slice(1)).get(key)?.split("_").map(Number);
}

/** Moves fingers over the screen, each from one pixel to another. */
export async function touch(page, ...paths) {
  const session = await page.context().newCDPSession(page);
  const send = (type, share) => {
    const touchPoints = paths.map(([[x0, y0], [x1, y1]], id) => ({
      id,
      x: x0 + share * (x1 - x0),
      y: y0 + share * (y1 - y0),
    }));
    return session.send("Input.dispatchTouchEvent", { type, touchPoints: type === "touchEnd" ? [] : touchPoints });
  };
  await send("touchStart", 0);
  for (const share of [0.5, 1]) await send("touchMove", share);
  await send("touchEnd", 1);
}

/** Keeps the page's worker from ever answering again, as an endless solve would. */
export async function jamWorker(page) {
  await page.workers()[0].evaluate(() => void (onmessage = null));
}

/** The numbers in the table, beside each condition. */
export async function cells(page) {
  await settle(page);
  return (await page.locator("#own-rows td + td").allTextContents()).flatMap(numbersIn);
}

/** Runs the code panel's program in Node. It must print the page's numbers, to a unit of their last digit. */
export async function expectProgramToAgree(page, directory = ".") {
  const code = await textOf(page, "#code");
  const shown = Array.from(code.matchAll(/\/\/ → (.*)/g)).flatMap((match) => match[1].split(" "));
  const setup = `process.chdir(${JSON.stringify(directory)});`;
  const printed = numbersIn(await run(process.execPath, ["--input-type=module", "--eval", setup + code]));
  const results = await page.textContent("#own-results");
  expect(shown.length).toBeGreaterThan(0);
  expect(printed).toHaveLength(shown.length);
  shown.forEach((text, k) => {
    expect(results).toContain(text);
    expect(Math.abs(printed[k] - Number(text))).toBeLessThan(
      text === "0" ? 1e-5 : 10 ** -(text.split(".")[1]?.length ?? 0),
    );
  });
}
