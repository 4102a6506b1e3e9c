// The page's state, kept in the URL's fragment as a query. This is a stored format, which docs/guide/playground.md
// describes. A link leaves out what has its default value, so the defaults are part of the format too.
//
// Version 1 has no `v`. Version 2 adds the tab "own", the surfaces "dimer" and "trio", `problem`, `frame` and `turn`.

import { LIMITS, packScene, unpackScene, type Scene } from "./scene.js";

const VERSION = 2;

/** The first of each is its default. */
export const CHOICES = {
  tab: { plane: "Tour", own: "Your problem", space: "3D", race: "Race" },
  outline: { kite: "Kite", star: "Star", ellipse: "Ellipse", custom: "Your own" },
  data: { source: "A source outside", saddle: "x² − y²", waves: "Waves", spot: "A hot spot" },
  method: {
    auto: "auto (the default)",
    quadrature: "Plain quadrature",
    subtraction: "Subtraction",
    order2: "Series, order 2",
    order3: "Series, order 3",
  },
  show: { field: "The solution", error: "The error, log scale" },
  surface: {
    mushroom: "The paper’s mushroom",
    ellipsoid: "An ellipsoid",
    dimer: "Two spheres in a field",
    trio: "Two electrodes and a bead",
  },
  axis: { y: "y", x: "x", z: "z" },
} as const;

export type Choices = { [K in keyof typeof CHOICES]: keyof (typeof CHOICES)[K] };

export interface State extends Choices {
  /** The tour's custom outline, as x0, y0, x1, y1, … */
  points: number[];
  /** The centre of the tour's hole, or nothing. */
  hole: number[];
  /** The centre and the width of the tour's picture. */
  view: number[];
  /** The parameter of the red mark. */
  mark: number;
  /** The slice's position, as a share of the surface's reach. */
  slice: number;
  /** The azimuth and the elevation from which the bodies are seen, in degrees. */
  turn: number[];
  /** The visitor's own problem, once there is one. */
  problem: Scene | undefined;
  /** The centre and the width of its picture, or nothing to fit the shapes. */
  frame: number[];
}

export type Update = (change: Partial<State>) => void;

/** One section of the page. */
export type Panel = (state: State) => void;

export const WHOLE_VIEW = [0, 0, 4];
/** In a narrower picture, the band that rounding counts as the boundary would be several pixels wide. */
export const NARROWEST = 4e-12;
/** The tour's points stay this near the origin. */
export const FARTHEST = 10;
export const WIDEST = 3 * FARTHEST;

/** Each value is a word from a fixed list or a list of bounded numbers; anything else is read as the default. */
function readSettings(query: URLSearchParams): State {
  const numbers = (key: string, fallback: number[], most: number, accept: (values: number[]) => boolean): number[] => {
    const values = query.get(key)?.split("_").map(Number);
    return values?.every((value) => Math.abs(value) <= most) && accept(values) ? values : fallback;
  };
  const choices = Object.entries(CHOICES).map(([key, options]) => {
    const word = query.get(key) ?? "";
    return [key, Object.hasOwn(options, word) ? word : Object.keys(options)[0]];
  });
  return {
    ...(Object.fromEntries(choices) as Choices),
    points: numbers("points", [], FARTHEST, ({ length }) => length % 2 === 0 && length <= 80),
    hole: numbers("hole", [], FARTHEST, ({ length }) => length === 2),
    view: numbers("view", WHOLE_VIEW, WIDEST, (view) => view.length === 3 && view[2] >= NARROWEST),
    mark: numbers("mark", [0.8], FARTHEST, ([t]) => t >= 0)[0],
    slice: numbers("slice", [0], 1, ([share]) => Math.abs(share) < 1)[0],
    turn: numbers("turn", [35, 20], 180, (turn) => turn.length === 2 && Math.abs(turn[1]) <= 90),
    problem: undefined,
    frame: numbers("frame", [], 100 * LIMITS.coordinate, (frame) => frame.length === 3 && frame[2] >= 1e-100),
  };
}

export const DEFAULTS = readSettings(new URLSearchParams());

/** The state in a fragment, which may come from anyone. `fault` tells what could not be opened. */
export function readLink(fragment: string): { state: State; fault?: string } {
  const query = new URLSearchParams(fragment.slice(1));
  const version = query.get("v") ?? "1";
  if (version !== "1" && version !== String(VERSION))
    return {
      state: DEFAULTS,
      fault: `This link is of a version that this page cannot open. It reads 1 to ${VERSION}.`,
    };
  const state = readSettings(query);
  const packed = query.get("problem");
  try {
    return { state: { ...state, problem: packed === null ? undefined : unpackScene(packed) } };
  } catch (error) {
    const fault = `The problem in this link cannot be opened: ${(error as Error).message}.`;
    return { state: { ...state, frame: [] }, fault };
  }
}

export function writeLink({ problem, ...settings }: State): string {
  const text = (value: unknown): string => [value].flat().join("_");
  const entries = Object.entries(settings)
    .filter(([key, value]) => text(value) !== text(DEFAULTS[key as keyof State]))
    .map(([key, value]) => [key, text(value)]);
  if (problem) entries.push(["problem", packScene(problem)]);
  return `#${new URLSearchParams(entries.length ? [["v", String(VERSION)], ...entries] : [])}`;
}
