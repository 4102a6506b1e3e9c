// SVG: geometry against closed forms, styles and structure against the specification, and what is refused.

import { InputError, solveLaplace } from "layerpot";
import { readSvg } from "layerpot/formats";
import { describe, expect, test } from "vitest";
import { areasOf, cornersOf, svg } from "../support/drawings.js";
import { largestError } from "../support/measure.js";

const { PI } = Math;
const read = (body, attributes?) => readSvg(svg(body, attributes));
const rounded = (areas) => areas.map((own) => own.map((area) => Number(area.toFixed(6))));
const SQUARE = 'width="2" height="2"';
const STEPS = Array.from({ length: 41 }, (_, j) => j / 40);

describe("shapes", () => {
  test.each([
    ['<rect x="1" y="2" width="3" height="4"/>', [[12]]],
    ['<rect width="6" height="4" rx="1"/>', [[20 + PI]]],
    ['<rect width="6" height="4" rx="9" ry="1"/>', [[12 + 3 * PI]]],
    ['<rect width="1in" height="3pt"/>', [[384]]],
    ['<rect width="50%" height="10%"/>', [[200]]],
    ['<circle r="2"/><ellipse rx="3" ry="1"/><circle r="0"/>', [[4 * PI], [3 * PI]]],
    ['<polygon points="0,0 4,0 0-3 "/><polyline points="0 0 2 0 2 2"/><line x2="5"/>', [[6], [2]]],
    ['<path d="m1 1 3 0v2H1l0 0"/>', [[6]]],
    ['<path d="M0 0Q1 2 2 0T4 0z"/>', [[4 / 3], [4 / 3]]],
    ['<path d="M0 0c0 1 1 1 1 0s1-1 1 0z"/>', [[0.6], [0.6]]],
    ['<path d="M0 0C0 0 1 1 1 0z"/>', [[0.3]]],
    ['<path d="M0 0h1v1zl-2 0v-2z"/>', [[0.5], [2]]],
    ['<path d="M2 0a2 2 0 01-2 2V0z"/><path d="M2 0A2 2 0 1 0 0 2V0z"/>', [[PI], [3 * PI]]],
    ['<path d="M0 0A1 1 0 0 0 4 0z"/><path d="M0 0A0 1 0 0 0 4 0V1z"/>', [[2 * PI], [2]]],
    ['<path d="M0 2A2 1 90 0 0 0-2z"/>', [[PI]]],
    ['<path d="M0 0l1e1 0-.5.5H0z"/>', [[4.875]]],
  ])("%s", (body, areas) => expect(areasOf(read(body, 'viewBox="0 0 100 40"'))).toEqual(rounded(areas)));

  test("Béziers and skewed arcs are exact", () => {
    const [{ outer }] = read('<path d="M0 0C1 3 4 2 5 0z"/>').regions;
    const bezier = (t) => [
      3 * t * (1 - t) ** 2 + 12 * t * t * (1 - t) + 5 * t ** 3,
      9 * t * (1 - t) ** 2 + 6 * t * t * (1 - t),
    ];
    expect(
      largestError(
        STEPS.flatMap((t) => outer.edges[0].point(t)),
        STEPS.flatMap(bezier),
      ),
    ).toBeLessThan(1e-14);
    const [oval] = read('<path transform="skewX(45)" d="M.1.2a.3.3 0 00.6 0 .3.3 0 00-.6 0"/>').regions;
    const radii = STEPS.map((t) => oval.outer.point(6 * t)).map(([x, y]) => Math.hypot(x - y - 0.4, y - 0.2));
    expect(
      largestError(
        radii,
        radii.map(() => 0.3),
      ),
    ).toBeLessThan(1e-14);
  });

  test("edges keep the file's order and direction, with outward normals", () => {
    for (const corners of [
      [
        [0, 0],
        [2, 0],
        [0, 1],
      ],
      [
        [0, 0],
        [0, 1],
        [2, 0],
      ],
    ]) {
      const [{ outer }] = read(`<polygon points="${corners.join(" ")}"/>`).regions;
      expect(cornersOf(outer)).toEqual(corners);
      expect(outer.normal(outer.closest([1, -1]).parameter)).toEqual([0, -1]);
    }
  });

  test.each(["m0 0 ", "M0 0a"])("a long run after %s is read whole", (start) => {
    const run = start.endsWith("a") ? "0 0 0 011 0 ".repeat(600) : "1,0,".repeat(1199) + "1-0";
    const [{ outer }] = read(`<path d="${start}${run}v1z"/>`).regions;
    expect(outer.edges.at(-1).point(0)).toEqual([outer.edges.length - 2, 1]);
    expect(outer.edges.length).toBe(start.endsWith("a") ? 602 : 1202);
  });

  test("a rounded path that just misses its start is closed, but a thin or a chamfered one is kept", () => {
    for (const last of ["4.002.001", "3.998-.002"]) {
      const { regions } = read(`<path d="M2 0a2 2 0 01-4 0c0-2 4-2 ${last}z"/>`);
      expect(regions.map(({ outer }) => outer.edges.length)).toEqual([2]);
    }
    expect(areasOf(read('<path d="M0 0h100v.002H0z"/><path d="m1 0h999v1000H0V1z"/>'))).toEqual([[0.2], [999999.5]]);
  });
});

describe("fill rules", () => {
  test.each([
    ["a hole against the winding", "M0 0H4V4H0zM1 1V3H3V1z", [[16, 4]], [[16, 4]]],
    ["a hole with the winding", "M0 0H4V4H0zM1 1H3V3H1z", [[16]], [[16, 4]]],
    ["an island", "M0 0H6V6H0zM1 1V5H5V1zM2 2H3V3H2z", [[36, 16], [1]], [[36, 16], [1]]],
    ["an overlap", "M0 0H2V2H0zM1 1H3V3H1z", [[7]], [[3], [3]]],
    ["a bow tie", "M0 0L2 2V0L0 2z", [[1], [1]], [[1], [1]]],
    ["a shared edge", "M0 0H1V1H0zM1 0H2V1H1z", [[2]], [[2]]],
    ["a keyhole", "M0 0H4V4H0V0L1 1V3H3V1H1z", [[16, 4]], [[16, 4]]],
    ["a spike", "M0 0H5H2V2H0z", [[4]], [[4]]],
    ["a hole that touches the rim", "M0 0H4V4H0zM2 0L1 2H3z", [[16, 2]], [[16, 2]]],
    ["a loop drawn twice", "M0 0H1V1H0V0H1V1H0z", [[1]], []],
    ["a disc tangent within", "M0 0H9V9H0zM3.8 1.6a1 1 0 00-1.6-1.2 1 1 0 001.6 1.2", [[81, PI]], [[81, PI]]],
  ])("%s", (_, d, nonzero, evenodd) => {
    for (const transform of ["", "scale(-1 1)", "translate(.1 1000.3) rotate(17)"]) {
      expect(areasOf(read(`<path transform="${transform}" d="${d}"/>`))).toEqual(rounded(nonzero));
      expect(areasOf(read(`<path transform="${transform}" fill-rule="evenodd" d="${d}"/>`))).toEqual(rounded(evenodd));
    }
  });
});

describe("structure", () => {
  const UNIT = '<rect id="a" width="1" height="1"/>';
  test.each([
    [`<g transform="translate(10)"><g transform="scale(2,3)rotate(90 1 0)">${UNIT}</g></g>`, [12, -3, 10, 0]],
    [`<g transform="matrix(1 2 3 4 5-6)">${UNIT}</g>`, [5, -6, 9, 0]],
    [`<g transform="scale(9)" style="transform: translateX(2px) rotate(.5turn)">${UNIT}</g>`, [2, 0, 1, -1]],
    [`<defs>${UNIT}</defs><use xlink:href="#a" x="1" transform="scale(2)"/>`, [2, 0, 4, 2]],
    [`<symbol id="s" viewBox="0 0 1 1">${UNIT}</symbol><use href="#s" y="1" width="6" height="2"/>`, [2, 1, 4, 3]],
    [`<svg x="1" width="6" height="2" viewBox="-1 0 2 1" preserveAspectRatio="none">${UNIT}</svg>`, [4, 0, 7, 2]],
    [`<switch><foreignObject requiredExtensions="x"/>${UNIT}<circle r="1"/></switch>`, [0, 0, 1, 1]],
    [
      `<clipPath id="c"><rect ${SQUARE} transform="translate(-1)"/></clipPath><g clip-path="url(#c)">${UNIT}</g>`,
      [0, 0, 1, 1],
    ],
    [
      `<mask id="m" style="mask-type:alpha" maskUnits="userSpaceOnUse" x="0" y="0" ${SQUARE}><rect ${SQUARE} fill="#D9D9D9"/></mask><g mask="url(#m)">${UNIT}</g>`,
      [0, 0, 1, 1],
    ],
    [`<mask id="m" fill="white"><rect ${SQUARE}/></mask><g mask="url(#m)">${UNIT}</g>`, [0, 0, 1, 1]],
  ])("%s", (body, diagonal) => {
    const corners = read(body).regions.map(({ outer }) => cornersOf(outer));
    expect(corners.map(([first, , third]) => [...first, ...third].map((x) => x + 0))).toEqual([diagonal]);
  });

  test("ids come from the element, its group, or the use", () => {
    const body = `<g id="g">${UNIT}<circle r="1"/></g><use id="u" href="#a"/><use href="#a"/><circle r="1"/>`;
    expect(read(body, 'id="root"').regions.map(({ id }) => id)).toEqual(["a", "g", "u", "a", undefined]);
  });

  test("prefixes, Illustrator's entities and an editor's own elements", () => {
    const text = `\n<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg"><!ENTITY st0 "fill:none">]>
      <s:svg xmlns:s="&ns;"><s:rect ${SQUARE}/><s:circle r="1" style="&st0;"/><i:rect ${SQUARE}/></s:svg>`;
    expect(areasOf(readSvg(text))).toEqual([[4]]);
  });
});

describe("styles", () => {
  test.each([
    ["", 'fill="none"', "", 0],
    ["", 'fill="none"', 'fill="red"', 1],
    ["", "", 'fill="red" style="FILL : None /* off */"', 0],
    ["", 'display="none"', 'display="inline"', 0],
    ["", 'visibility="hidden"', "", 0],
    ["", 'visibility="hidden"', 'visibility="visible"', 1],
    ["", 'opacity="0"', "", 0],
    ["", 'fill-opacity="0"', "", 0],
    ["", "", 'fill="rgba(1, 2, 3, 0)"', 0],
    ["", "", 'fill="rgb(0,0,0)"', 1],
    [".b,.c{fill:none}", "", 'class="a c" fill="red"', 0],
    [".a{fill:none}.b{fill:red}", "", 'class="b a"', 1],
    ["#r{fill:none}rect.a{fill:red}", "", 'id="r" class="a"', 0],
    ["circle.a{fill:none}", "", 'class="a"', 1],
    [".a{fill:none}", "", 'class="a" style="fill:red"', 1],
    ["<![CDATA[*{fill:none!important}]]>", "", 'style="fill:red"', 0],
    ["@font-face{src:url(a;b)} a:hover{color:red} g{fill:none}", "", 'fill="inherit"', 0],
  ])("%s <g %s><rect %s> fills %i", (css, group, own, count) => {
    expect(read(`<g ${group}><rect ${SQUARE} ${own}/></g><style>${css}</style>`).regions).toHaveLength(count);
  });

  test("what is only drawn is a stroke, cut where it meets itself", () => {
    const { regions, strokes } = read(
      `<g stroke="red"><rect ${SQUARE}/><path d="M0 5H3"/><g fill="none"><circle r="1"/><path d="M0 0L2 2V0L0 2"/></g></g>`,
    );
    expect(regions).toHaveLength(1);
    expect(strokes.map((own) => own.edges?.length ?? [...own.point(0), ...own.point(1)])).toEqual([
      [0, 5, 3, 5],
      1,
      [0, 0, 1, 1],
      3,
      [1, 1, 0, 2],
    ]);
  });

  test("what is not supported may be hidden or empty", () => {
    const body = '<text display="none">A</text><text><tspan/></text><defs><image/></defs><g mask="url(#m)"/>';
    expect(read(body)).toEqual({ regions: [], strokes: [] });
  });
});

describe("refusals", () => {
  test.each([
    [/<text>, text is not/, "<text><tspan>A</tspan></text>"],
    [/an image/, '<image href="a.png"/>'],
    [/cut by the clip-path/, `<clipPath id="c"><rect ${SQUARE}/></clipPath><circle r="1" clip-path="url(#c)"/>`],
    [/clipping/, `<clipPath id="c"><circle r="1"/></clipPath><g style="clip-path:url(#c)"><rect ${SQUARE}/></g>`],
    [/cut by the viewport/, `<svg ${SQUARE}><circle r="1"/></svg>`],
    [/a mask/, '<circle r="1" mask="url(#m)"/>'],
    ...[
      [/cut by the mask/, "", 'fill="#fff" x="1"'],
      [/cut by the mask/, `maskUnits="userSpaceOnUse" x="1" y="0" ${SQUARE}`, 'fill="#fff"'],
      [/a mask/, 'width="50%"', 'fill="#fff"'],
      [/a mask/, "", 'fill="black"'],
      [/a mask/, "", 'fill="#fff" stroke="black"'],
      [/a mask/, 'mask-type="alpha" fill="none"', ""],
      [/a mask/, 'mask-type="alpha"', 'fill="url(#fade)"'],
    ].map(([cause, mask, rect]) => [
      cause,
      `<mask id="m" ${mask}><rect ${SQUARE} ${rect}/></mask><rect ${SQUARE} mask="url(#m)"/>`,
    ]),
    [/markers/, '<path d="M0 0H1" stroke="red" style="marker:url(#m)"/>'],
    [/animation/, '<circle r="1"><set attributeName="r" to="2"/></circle>'],
    [/selector "g > rect"/, "<style>g > rect{fill:none}</style>"],
    [/within "@media print"/, "<style>@media print{rect{fill:none}}</style>"],
    [/@import/, '<style>@import "a.css";</style>'],
    [/CSS property r/, '<circle r="1" style="r:2px"/>'],
    [/CSS variables/, '<circle r="1" fill="var(--a)"/>'],
    [/transform-origin/, '<circle r="1" transform="scale(2)" transform-origin="center"/>'],
    [/external reference/, '<use href="other.svg#a"/>'],
    [/no element has the id "a"/, '<use href="#a"/>'],
    [/leads back to itself/, '<g id="a"><use href="#a"/></g>'],
    [/<path id="p">, the path data are broken at "x/, '<path id="p" d="M0 0L1 x"/>'],
    [/transform "scale\(1 2 3\)" is broken/, '<circle r="1" transform="scale(1 2 3)"/>'],
    [/r is "2em"/, '<circle\nr="2em"/>'],
    [/r is -1/, '<circle r="-1"/>'],
    [/needs a viewBox/, '<circle r="5%"/>'],
    [/one of a pair/, '<polygon points="0 0 1 0 1"/>'],
    [/1e100/, '<circle r="1e200"/>'],
    [/XML is broken/, "<g>"],
    [/256 deep/, "<g>".repeat(300)],
    [/256 characters/, `<circle r="1.${"0".repeat(300)}"/>`],
  ])("%s", (cause, body) => {
    let error;
    try {
      read(`\n\n${body}`);
    } catch (caught) {
      error = caught;
    }
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^readSvg: line 3: /);
    expect(error.message).toMatch(cause);
  });

  test.each([
    [/is external/, '<!ENTITY a SYSTEM "other.txt">'],
    [/other entities/, '<!ENTITY b "x"><!ENTITY a "&b;&b;">'],
    [/16 MiB/, `<!ENTITY a "${"x".repeat(1e5)}">`],
  ])("an entity: %s", (cause, declarations) => {
    expect(() => readSvg(`<!DOCTYPE svg [${declarations}]>${svg(`<desc>${"&a;".repeat(200)}</desc>`)}`)).toThrow(cause);
  });
});

test("a region with arcs, a hole and a handle of no length carries a harmonic function", () => {
  const [{ outer, holes }] = read('<path d="M0 0h4a2 2 0 010 4C4 4 0 5 0 0zM3 1v1h1V1z"/>').regions;
  const exact = ([x, y]) => x * x - y * y + Math.log(Math.hypot(x - 3.5, y - 1.5));
  const u = solveLaplace(
    [outer, ...holes].map((boundary) => ({ boundary, dirichlet: exact })),
    { tolerance: 1e-8 },
  );
  const targets = [
    [1, 1],
    [5.9999, 2],
    [4, 3.9999],
  ];
  expect(largestError(u.evaluate(targets), targets.map(exact))).toBeLessThan(35e-8);
});
