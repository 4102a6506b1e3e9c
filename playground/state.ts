// The page's state, kept in the URL's fragment. Each value is a word from a fixed list or a list of bounded numbers;
// anything else is read as the default.

export const CHOICES = {
  tab: { plane: "2D", space: "3D", race: "Race" },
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
  surface: { mushroom: "The paper’s mushroom", ellipsoid: "An ellipsoid" },
  axis: { y: "y", x: "x", z: "z" },
} as const;

export type Choices = { [K in keyof typeof CHOICES]: keyof (typeof CHOICES)[K] };

export interface State extends Choices {
  /** The custom outline, as x0, y0, x1, y1, … */
  points: number[];
  /** The hole's centre, or nothing. */
  hole: number[];
  /** The centre and the width of the picture. */
  view: number[];
  /** The parameter of the red mark. */
  mark: number;
  /** The slice's position, as a share of the surface's reach. */
  slice: number;
}

export type Update = (change: Partial<State>) => void;

/** One section of the page. */
export type Panel = (state: State) => void;

export const WHOLE_VIEW = [0, 0, 4];
/** In a narrower picture, the band that rounding counts as the boundary would be several pixels wide. */
export const NARROWEST = 4e-12;
export const FARTHEST = 10;

export function parseState(fragment: string): State {
  const query = new URLSearchParams(fragment.slice(1));
  const numbers = (key: string, fallback: number[], accept: (values: number[]) => boolean): number[] => {
    const values = query.get(key)?.split("_").map(Number);
    return values?.every((value) => Math.abs(value) <= FARTHEST) && accept(values) ? values : fallback;
  };
  const choices = Object.entries(CHOICES).map(([key, options]) => {
    const word = query.get(key) ?? "";
    return [key, Object.hasOwn(options, word) ? word : Object.keys(options)[0]];
  });
  return {
    ...(Object.fromEntries(choices) as Choices),
    points: numbers("points", [], ({ length }) => length % 2 === 0 && length <= 80),
    hole: numbers("hole", [], ({ length }) => length === 2),
    view: numbers("view", WHOLE_VIEW, (view) => view.length === 3 && view[2] >= NARROWEST),
    mark: numbers("mark", [0.8], ([t]) => t >= 0)[0],
    slice: numbers("slice", [0], ([share]) => Math.abs(share) < 1)[0],
  };
}

/** The fragment for a state, with the defaults left out. */
export function formatState(state: State): string {
  const defaults = parseState("");
  const text = (value: unknown): string => [value].flat().join("_");
  const changed = Object.entries(state).filter(([key, value]) => text(value) !== text(defaults[key as keyof State]));
  return `#${new URLSearchParams(changed.map(([key, value]) => [key, text(value)]))}`;
}
