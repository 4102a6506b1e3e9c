// A surface drawn as shaded facets, from back to front.

import * as Plot from "@observablehq/plot";
import type { Angles, Point3, Surface } from "layerpot";
import { panel } from "../../examples/support/figure.js";

const BANDS = 36;
const AZIMUTH = 0.5;
const ELEVATION = 0.65;

/** Coordinates across the page, up the page and towards the viewer. */
function view([x, y, z]: Point3): Point3 {
  const ahead = x * Math.cos(AZIMUTH) + y * Math.sin(AZIMUTH);
  return [
    y * Math.cos(AZIMUTH) - x * Math.sin(AZIMUTH),
    z * Math.cos(ELEVATION) - ahead * Math.sin(ELEVATION),
    z * Math.sin(ELEVATION) + ahead * Math.cos(ELEVATION),
  ];
}

export function shapePanel(title: string, surface: Surface): Element {
  const facets = Array.from({ length: 2 * BANDS * BANDS }, (_, index) => {
    const angles = (down: number, across: number): Angles => [
      (Math.PI * ((index % BANDS) + down)) / BANDS,
      (Math.PI * (Math.floor(index / BANDS) + across)) / BANDS,
    ];
    const corners = [angles(0, 0), angles(0, 1), angles(1, 1), angles(1, 0)].map((at) => view(surface.point(at)));
    const [across, up, towards] = view(surface.normal(angles(0.5, 0.5)));
    const fill = `hsl(205, 45%, ${Math.round(45 + 35 * (0.6 * towards + 0.6 * up - 0.5 * across))}%)`;
    return { corners, fill, depth: corners[0][2] + corners[2][2], visible: towards > -0.1 };
  });
  const corners = facets
    .filter(({ visible }) => visible)
    .sort((a, b) => a.depth - b.depth)
    .flatMap(({ corners, fill }, facet) => corners.map(([x, y]) => ({ x, y, fill, facet })));
  return panel({
    title,
    width: 370,
    height: 322,
    marginLeft: 10,
    x: { axis: null, domain: [-4, 4] },
    y: { axis: null, domain: [-3.2, 2.6] },
    color: { type: "identity" },
    marks: [
      Plot.line(corners, {
        x: "x",
        y: "y",
        z: "facet",
        fill: "fill",
        stroke: "fill",
        strokeWidth: 0.5,
        curve: "linear-closed",
      }),
    ],
  });
}
