// The playground's main paths. test/sweep/playground.test.ts has the rest.

import { expect, test } from "vitest";
import { RELEASED_TOUR, WALL } from "../playground/links.js";
import { numbersIn, runModule } from "../support/node.js";
import { describeInBrowser } from "./chromium.js";
import { button, cells, expectProgramToAgree, largestError, linked, mainColours } from "./playground-page.js";
import { nextFrame, PHONE, pixelOf, servePlayground, textOf, touch } from "./playground-page.js";

/** The code's last line holds the page's own values. */
async function expectCodeToGiveThePagesValues(page) {
  const code = await textOf(page, "#code");
  const shown = numbersIn(code.split("\n").at(-1));
  expect(shown).toHaveLength(2);
  expect(numbersIn(await runModule(code))).toEqual(shown.map((value) => expect.closeTo(value, 11)));
}

describeInBrowser("the playground", () => {
  const open = servePlayground();

  test("the tour shows the problem, and ends on the solution at a width of 4e-10; another outline is shown whole", async () => {
    const page = await open();
    await page.click("#tour-problem");
    expect(await largestError(page)).toBeGreaterThan(0.1);
    for (let press = 0; press < 5; press++) await page.click("#tour-zoom");
    expect(await largestError(page)).toBeGreaterThan(0.01);
    expect(await page.textContent("#plane-status")).toContain("4e-10 wide");
    await page.click("#tour-cure");
    expect(await largestError(page)).toBeLessThan(1e-13);
    expect(await mainColours(page)).toBeGreaterThan(10);

    await page.selectOption("[name=outline]", "star");
    expect(await textOf(page, "#plane-status")).toContain("is 4 wide");
    expect(await page.locator(".handle").count()).toBe(20);
  });

  test("a link of the released playground opens whole, and its lost handle can be brought back", async () => {
    const page = await open(RELEASED_TOUR, { permissions: ["clipboard-read", "clipboard-write"] });
    const code = await textOf(page, "#code");
    // What the released page showed for this link.
    const values = [-0.8671020447904114, -0.8907318349169181];
    expect(numbersIn(code.split("\n").at(-1))).toEqual(values.map((value) => expect.closeTo(value, 9)));
    expect(code).toMatch(/curveThrough\(\[1\.7, 0, 2\.985[^]*Math\.sin[^]*circle\([^]*\(2\.5, .*order: 3/);
    expect(await page.textContent("#plane-status")).toContain("4e-4 wide");
    expect(await page.textContent("#plane-scale")).toContain("error 1e-16");
    await expectCodeToGiveThePagesValues(page);
    await page.click("#copy");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(code);
    await page.click("#zoom-reset");
    await nextFrame(page);
    expect(await page.locator(".handle").count()).toBe(9);
  });

  test("a stored problem opens, with the flux of each condition and the value under the pointer", async () => {
    // u = x in the first layer and (1 + x) / 2 in the second, which meets 2 u' + 2 u = 4 at x = 2.
    const page = await open(WALL);
    expect(await cells(page)).toEqual([0, 1, -1].map((flux) => expect.closeTo(flux, 5)));
    await page.mouse.move(...(await pixelOf(page, [1, 0.5, 3], [1.7, 0.3])));
    await expect.poll(() => page.textContent("#own-probe")).toContain("u =");
    const [x, y, u, slope] = numbersIn(await page.textContent("#own-probe"));
    expect([x, y, slope]).toEqual([expect.closeTo(1.7, 1), expect.closeTo(0.3, 1), 0.5]);
    expect(u).toBeCloseTo((1 + x) / 2, 5);
    await expectProgramToAgree(page);
  });

  test("a visitor draws a polygon, sets its edges by formulas, and passes on the link", async () => {
    const frame = [1, 0.5, 10];
    const page = await open(`#v=2&tab=own&frame=${frame.join("_")}`);
    const click = async (view, point) => page.mouse.click(...(await pixelOf(page, view, point)));
    await button(page, "Draw a polygon").click();
    await nextFrame(page);
    for (const [k, x] of [0, 2, 2, 0, 0].entries()) await click(frame, [x, (k >> 1) & 1]);
    expect(await textOf(page, "#code")).toContain("polygon([0, 0, 2, 0, 2, 1, 0, 1])");

    const fitted = [1, 0.5, 2.4];
    await click(fitted, [1, 0]);
    await button(page, "Select the whole shape").click();
    await nextFrame(page);
    await page.fill("#own-data", "-y^2 + x^2");
    await click(fitted, [2, 0.5]);
    await nextFrame(page);
    expect(await page.textContent("#own-title")).toBe("Edge 2 of shape 1");
    await page.selectOption("#own-kind", "neumann");
    await page.fill("#own-data", "2*x*nx");
    const fluxes = [-4, 4].map((flux) => expect.closeTo(flux, 4));
    expect(await cells(page)).toEqual(fluxes);
    await expectProgramToAgree(page);

    await page.fill("#own-data", "alert(document.cookie)");
    expect(await page.textContent("#own-formula-message")).toMatch(/Only these.*unchanged/);
    await linked(page, "problem");
    await page.reload();
    expect(await cells(page)).toEqual(fluxes);
  });

  test("on a phone every section fits, and fingers pinch, pan, drag and pick", async () => {
    const page = await open("#v=2&tab=own", PHONE);
    const fitted = [0, 0, 2.4];
    const at = (point, view = fitted) => pixelOf(page, view, point);
    await page.touchscreen.tap(...(await at([1, -0.5])));
    expect(await textOf(page, "#own-title")).toBe("Edge 2 of shape 1");
    await touch(page, [await at([0, 0]), await at([0.3, 0.3])]);
    expect(await textOf(page, "#code")).toMatch(/1, 0, 0\.3, 0\.3, 0, 1/);
    await touch(
      page,
      [await at([-0.7, -0.5]), await at([-0.9, -0.5])],
      [await at([-0.3, -0.5]), await at([-0.1, -0.5])],
    );
    const pinched = await linked(page, "frame");
    expect(pinched).toEqual([-0.25, -0.25, 1.2].map((x) => expect.closeTo(x, 1)));
    await touch(page, [await at([-0.5, -0.5], pinched), await at([-0.5, -0.2], pinched)]);
    expect(await linked(page, "frame")).toEqual([-0.25, -0.55, 1.2].map((x) => expect.closeTo(x, 1)));
    await page.evaluate(() => scrollBy(0, document.getElementById("own-curve").getBoundingClientRect().top));
    await page.tap("#own-curve");
    await nextFrame(page);
    expect((await page.locator("#own-sketching").boundingBox()).y).toBeGreaterThan(-1);
    for (const tab of ["own", "plane", "race", "space"]) {
      await page.tap(`[data-tab=${tab}]`);
      await nextFrame(page);
      expect(await page.evaluate(() => [document.documentElement.scrollWidth, innerWidth])).toEqual([360, 360]);
    }
  });
});
