// Spectra of metal dimers. Each time includes making the shapes.

import { circle, sphere, type Boundary } from "layerpot";
import { particles, type Complex } from "layerpot/plasmonics";
import { timeByTurns, type Row } from "./measure.js";

const CENTRES = [-1.05, 1.05];

/** A Drude metal from a fifth of its plasma frequency to 0.7 of it, past every mode below ε = −1.04. */
const SPECTRUM = Array.from({ length: 200 }, (_, k): Complex => {
  const frequency = 0.2 + (0.5 * k) / 199;
  const square = frequency ** 2 + 0.02 ** 2;
  return { re: 1 - 1 / square, im: 0.02 / frequency / square };
});

function* spectrum<P extends readonly number[], T>(name: string, make: () => Boundary<P, T>[]): Generator<Row> {
  const run = (count: number): void => {
    const dimer = particles(make());
    for (const permittivity of SPECTRUM.slice(0, count)) dimer.polarizability(permittivity);
  };
  const [first, all] = timeByTurns(5, [() => () => run(1), () => () => run(200)]);
  yield { work: `${name} 0.1 apart, the first polarizability`, time: first };
  yield { work: `${name}, 200 permittivities`, time: all, figure: [all.least / first.least, "times the first"] };
}

export function* plasmonics(): Generator<Row> {
  yield* spectrum("two spheres", () => CENTRES.map((x) => sphere({ center: [x, 0, 0] })));
  yield* spectrum("two discs", () => CENTRES.map((x) => circle({ center: [x, 0] })));
}
