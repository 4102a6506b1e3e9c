// A problem with a condition on each edge, and the impedance of a line.

import { InputError, solveLaplace, type PlaneCondition, type Solution, type SolveOptions } from "layerpot";
import { toDigits } from "../dom.js";
import type { Scene } from "../link/scene.js";
import { parseConstant, parseFormula } from "./formula.js";
import type { Coded, Geometry } from "./geometry.js";
import { groupsOf, type Group } from "./groups.js";
import { directionOf, lengths, type Figure, type Solver } from "./model.js";

const VACUUM_OHMS = 376.730313412;

function memberOf({ condition, shape }: Group, scene: Scene): Coded<object> {
  const { kind, data: text, coefficient: factor = "1" } = condition ?? { data: scene.shapes[shape].permittivity! };
  const { data, code } = (kind && kind !== "flux" ? parseFormula : parseConstant)(text);
  const key = kind ?? "permittivity";
  if (kind !== "robin") return { value: { [key]: data }, code: `${key}: ${code}` };
  const coefficient = parseConstant(factor);
  return {
    value: { robin: { coefficient: coefficient.data, data } },
    code: `robin: { coefficient: ${coefficient.code}, data: ${code} }`,
  };
}

function conditionFor(group: Group, scene: Scene, shapes: readonly Geometry[]): Coded<PlaneCondition> {
  const shape = shapes[group.shape];
  const boundary = group.edges ? shape.pick(group.edges, shape.code) : shape;
  const { value, code } = memberOf(group, scene);
  return {
    value: { boundary: boundary.value, ...value } as PlaneCondition,
    code: `  { boundary: ${boundary.code}, ${code} },\n`,
  };
}

function optionsOf(scene: Scene): Coded<SolveOptions> {
  const [cos, sin] = directionOf(scene).value;
  const side = "exterior" as const;
  return {
    interior: { value: {}, code: "" },
    exterior: { value: { side }, code: `side: "exterior", ` },
    ground: { value: { side, ground: 0 }, code: `side: "exterior", ground: 0, ` },
    field: {
      value: { side, gradientAtInfinity: [-cos, -sin] as const },
      code: `side: "exterior", gradientAtInfinity: [-cos, -sin], `,
    },
  }[scene.domain];
}

/** NaN where the flux is infinite, as across a jump in the data. */
function fluxOf(u: Solution, index: number): number {
  try {
    return u.flux(index);
  } catch (error) {
    if (error instanceof InputError && error.message.includes("infinite")) return NaN;
    throw error;
  }
}

/** Z = Z₀ / √(C C₀), where C₀ is the capacitance without the materials, and C is the flux of the conductors at 1. */
function impedanceOf(
  u: Solution,
  conditions: readonly PlaneCondition[],
  options: SolveOptions,
): { figures: Figure[]; code: string } {
  const bare = conditions.filter(({ permittivity }) => permittivity === undefined);
  const plain = bare.every(({ dirichlet, neumann, flux }) => dirichlet === 1 || (dirichlet ?? neumann ?? flux) === 0);
  const live = (list: readonly PlaneCondition[]): number[] =>
    list.flatMap((own, k) => (own.dirichlet === 1 ? [k] : []));
  const charge = (own: Solution, list: readonly PlaneCondition[]): number =>
    live(list).reduce((sum, k) => sum + fluxOf(own, k), 0);
  const returns = options.ground !== undefined || bare.some(({ dirichlet }) => dirichlet === 0);
  const filled = plain && returns && !options.gradientAtInfinity ? charge(u, conditions) : NaN;
  if (!(filled > 0)) {
    const text = "needs a conductor at u = 1, apart from another at 0 or a ground, and no other source";
    return { figures: [{ label: "Impedance", text }], code: "" };
  }
  const empty = charge(solveLaplace(bare, options), bare);
  const ohms = VACUUM_OHMS / Math.sqrt(filled * empty);
  const [impedance, ratio] = [ohms, filled / empty].map((x) => toDigits(x, 4 * options.tolerance! * x));
  const sum = (name: string, list: readonly PlaneCondition[]): string =>
    live(list)
      .map((k) => `${name}.flux(${k})`)
      .join(" + ");
  return {
    figures: [
      { label: "Impedance", text: `${impedance} Ω` },
      { label: "Effective permittivity", text: ratio },
    ],
    code: `

// The impedance in ohms, from the capacitance with the materials and without.
const bare = solveLaplace(conditions.filter((own) => !own.permittivity), options);
const [filled, empty] = [${sum("u", conditions)}, ${sum("bare", bare)}];
console.log(${VACUUM_OHMS} / Math.sqrt(filled * empty)); // → ${impedance}`,
  };
}

export const solvePotential: Solver = (scene, shapes, tolerance) => {
  const groups = groupsOf(scene);
  const conditions = groups.map((group) => conditionFor(group, scene, shapes));
  const [given, options] = [conditions.map(({ value }) => value), optionsOf(scene)];
  const u = solveLaplace(given, { ...options.value, tolerance });

  const fluxes = groups.map(({ condition }, k) => (condition ? fluxOf(u, k) : 0));
  const error = Math.max(u.errorEstimate, ...fluxes.map((flux) => 2 * tolerance * Math.abs(flux) || 0));
  const cells = groups.map(({ condition, shape, edges }, k) => {
    if (!condition) return "";
    if (Number.isNaN(fluxes[k])) return "infinite";
    if (condition.kind !== "flux") return toDigits(fluxes[k], error);
    const [from, to] = shapes[shape].spans[edges?.[0] ?? 0];
    const level = u.at(shapes[shape].value.point((from + to) / 2));
    return `${toDigits(fluxes[k], error)}, at u = ${toDigits(level, u.errorEstimate)}`;
  });
  const prints = groups.map(({ condition }, k) =>
    condition && !Number.isNaN(fluxes[k]) ? `\nconsole.log(u.flux(${k})); // → ${toDigits(fluxes[k], error)}` : "",
  );
  const line = scene.kind === "line" ? impedanceOf(u, given, { ...options.value, tolerance }) : undefined;
  return {
    u,
    strength: (points) => lengths(u.gradient(points)),
    cells,
    figures: line?.figures ?? [],
    code: `${scene.domain === "field" ? directionOf(scene).declaration : ""}const conditions = [
${conditions.map(({ code }) => code).join("")}];
const options = { ${options.code}tolerance: ${tolerance.toExponential()} };
const u = solveLaplace(conditions, options);
${prints.join("")}${line?.code ?? ""}`,
  };
};
