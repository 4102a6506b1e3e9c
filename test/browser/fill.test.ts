// The regions that readSvg finds, against Chromium's own opinion of what is filled.

import fc from "fast-check";
import { readSvg } from "layerpot/formats";
import { afterAll, beforeAll, expect, test } from "vitest";
import { inRegion, outlinesOf, randomPaths, svg } from "../support/drawings.js";
import { describeInBrowser, launchChromium } from "./chromium.js";

const SIZE = 'width="100" height="100"';
/** Points of the square, spread by the plastic number. */
const POINTS = Array.from({ length: 600 }, (_, j) =>
  [0.7548776662, 0.569840291].map((step) => 100 * ((0.3 + j * step) % 1)),
);
/** Chromium flattens curves, in single precision. */
const MARGIN = 0.05;

const SHAPES = [
  '<path d="M50 5 76 90 7 37h86L24 90z"/><path fill-rule="evenodd" d="M50 25 66 70 27 42h46L34 70z"/>',
  '<g transform="translate(100) scale(-1 1)"><path d="M10 50a30 15 40 1150 9zm9 9a9 9 0 00-.1.34t30 20 20-9s9-40-9-30"/></g>',
  '<g transform="skewX(20)rotate(-9,50,50)"><rect x="5%" y="1cm" width="50" height="40" rx="30" ry="9"/><ellipse cx="50" cy="20" rx="30" ry="9"/></g>',
  '<style>.a{fill-rule:evenodd}.b{display:none}</style><g class="a"><polygon points="0,0 99,9 9,60 60,2 70,99"/><circle class="b" r="70"/></g>',
  '<svg x="10" width="80" height="40" viewBox="-5 -5 10 10" preserveAspectRatio="xMaxYMin"><circle r="40%"/></svg>',
  '<svg y="20" width="60" height="20" viewBox="0 0 4 4" preserveAspectRatio="xMinYMid slice" overflow="visible"><path d="M0 1H4L2 4"/></svg>',
  // Touches and cusps in the middle of a segment.
  '<path d="M80 0L20 60T40 40T60 80M20 20T100 60A40 40 0 0 0 0 80V0Z"/>',
  '<path d="M80 0L20 40Q0 0 40 60V20S0 0 40 20ZM60 0Q80 20 80 40A20 20 0 1 1 60 20H0T0 20"/>',
];
const USES = [
  '<defs><path id="a" d="M0 0h40v40H0zm9 9h20v20H9z"/></defs><use href="#a" x="5" fill-rule="evenodd"/><use xlink:href="#a" y="-9" transform="matrix(0 1 1 0 60 50)"/>',
  '<symbol id="s" viewBox="0 0 10 20"><path d="M0 0Q20 9 0 20"/></symbol><g id="g"><use href="#s" width="50" height="40"/></g><use href="#g" transform="rotate(170 50 50)"/>',
];

describeInBrowser("SVG regions in Chromium", () => {
  let browser;
  let page;
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage();
  });
  afterAll(() => browser.close());

  /** How many shapes fill each point. */
  const countFills = ([text, points]) => {
    document.body.innerHTML = text;
    const shapes = [...document.querySelectorAll("svg *")].filter(
      (own) => own.isPointInFill && getComputedStyle(own).display !== "none",
    );
    const toLocal = shapes.map((own) =>
      own.getScreenCTM().inverse().multiply(document.querySelector("svg").getScreenCTM()),
    );
    return points.map(
      (point) =>
        shapes.filter((own, k) => own.isPointInFill(new DOMPoint(...point).matrixTransform(toLocal[k]))).length,
    );
  };
  /** What a <use> draws is out of a script's reach, but can be hit. */
  const countHits = ([text, points]) => {
    document.body.innerHTML = text;
    const root = document.querySelector("svg");
    root.setAttribute("style", "position: fixed; left: 0; top: 0; transform-origin: 0 0; scale: 7");
    return points.map(([x, y]) => Number(document.elementFromPoint(7 * x, 7 * y) !== root));
  };

  async function expectAgreement(body, count, margin = MARGIN) {
    const drawing = readSvg(svg(body, SIZE));
    const expected = await page.evaluate(count, [svg(body, SIZE), POINTS]);
    const wrong = POINTS.filter(
      (point, j) =>
        drawing.regions.filter((region) => inRegion(region, point)).length !== expected[j] &&
        outlinesOf(drawing).every((outline) => outline.closest(point).distance > margin),
    );
    expect(wrong).toEqual([]);
    return expected.filter(Boolean).length;
  }

  test.each(SHAPES)("%s", async (body) => expect(await expectAgreement(body, countFills)).toBeGreaterThan(30));
  test.each(USES)("%s", async (body) => expect(await expectAgreement(body, countHits, 0.2)).toBeGreaterThan(30));
  test("random paths that cross, touch and retrace themselves", () =>
    fc.assert(fc.asyncProperty(randomPaths, async (path) => void (await expectAgreement(path, countFills)))));
});
