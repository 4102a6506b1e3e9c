// Reassigns the one-letter variables of minified code so that it repeats itself more, which gzip rewards.
//
// A local search: each variable in turn takes the letter, free or by exchange with a rival, that leaves the fewest
// distinct runs of five characters within gzip's window, with a charge for rare letters.

import { parse } from "acorn";
import { analyze } from "eslint-scope";

interface Variable {
  /** Where its letter stands, in order. */
  readonly places: number[];
  /** The variables that must have another letter, since one would shadow the other. */
  readonly rivals: Set<Variable>;
}

const RUN = 5;
const PASSES = 4;
/** The runs that one bit of a letter's code is worth, fitted to this library. */
const RUNS_PER_BIT = 0.2;
/** Runs are counted this far behind and ahead of a variable's declaration. Only variables within `REACH` of it move. */
const [BEHIND, AHEAD, REACH] = [24000, 10000, 8000];

function variablesOf(code: string): Variable[] {
  const { scopes } = analyze(parse(code, { ecmaVersion: 2022, ranges: true }) as never, { ecmaVersion: 2022 });
  const found = new Map<unknown, Variable>();
  for (const variable of scopes.flatMap(({ variables }) => variables).filter(({ name }) => name.length === 1)) {
    const uses = [...variable.identifiers, ...variable.references.map(({ identifier }) => identifier)];
    const places = [...new Set(uses.map(({ range }) => range![0]))].sort((a, b) => a - b);
    found.set(variable, { places, rivals: new Set() });
  }
  for (const { variables, through } of scopes) {
    const own = variables.flatMap((variable) => found.get(variable) ?? []);
    const seen = new Set([...own, ...through.flatMap(({ resolved }) => found.get(resolved) ?? [])]);
    for (const a of own)
      for (const b of seen) {
        if (a === b) continue;
        a.rivals.add(b);
        b.rivals.add(a);
      }
  }
  return [...found.values()].sort((a, b) => a.places[0] - b.places[0]);
}

/** `code` must have no shorthand properties, `eval` or `with`. Throws if any name has come to mean another variable. */
export function renameForGzip(code: string, letters: string): string {
  const text = Uint16Array.from({ length: code.length }, (_, i) => code.charCodeAt(i));
  const variables = variablesOf(code);
  const counts = new Int32Array(1 << 18);
  const letterOf = ({ places }: Variable): number => text[places[0]];

  /** Counts or discounts the run at `start`, and returns the change in the number of distinct runs. */
  const tally = (start: number, sign: number): number => {
    let hash = 0;
    for (let i = start; i < start + RUN; i++) hash = Math.imul(hash ^ text[i], 0x9e3779b1);
    return (counts[hash >>> 14] += sign) === (sign > 0 ? 1 : 0) ? sign : 0;
  };
  const tallyAround = (places: number[], sign: number): number => {
    let change = 0;
    let start = 0;
    for (const place of places)
      for (start = Math.max(start, place - RUN + 1); start <= place;) change += tally(start++, sign);
    return change;
  };
  /** Gives `variable` the letter, and the `holder` of that letter the old one. Returns the change in distinct runs. */
  const move = (variable: Variable, letter: number, holder?: Variable): number => {
    const places = holder ? [...variable.places, ...holder.places].sort((a, b) => a - b) : variable.places;
    const change = tallyAround(places, -1);
    for (const place of holder?.places ?? []) text[place] = letterOf(variable);
    for (const place of variable.places) text[place] = letter;
    return change + tallyAround(places, 1);
  };

  const improve = (variable: Variable, frequencies: Float64Array): void => {
    const old = letterOf(variable);
    const isNear = ({ places }: Variable): boolean =>
      places.every((place) => Math.abs(place - variable.places[0]) < REACH);
    if (!isNear(variable)) return;
    const holders: Variable[][] = [];
    for (const rival of variable.rivals) (holders[letterOf(rival)] ??= []).push(rival);
    let best: { cost: number; letter: number; holder?: Variable } = { cost: 0, letter: old };
    for (const letter of Buffer.from(letters)) {
      const [holder, second] = holders[letter] ?? [];
      if (letter === old || second || (holder && !isNear(holder))) continue;
      if (holder && [...holder.rivals].some((rival) => rival !== variable && letterOf(rival) === old)) continue;
      const bits =
        (variable.places.length - (holder?.places.length ?? 0)) * Math.log2(frequencies[old] / frequencies[letter]);
      const cost = move(variable, letter, holder) + RUNS_PER_BIT * bits;
      move(variable, old, holder);
      if (cost < best.cost) best = { cost, letter, holder };
    }
    move(variable, best.letter, best.holder);
  };

  for (let pass = 0; pass < PASSES; pass++) {
    const frequencies = new Float64Array(1 << 16).fill(1);
    for (const character of text) frequencies[character]++;
    counts.fill(0);
    let [first, last] = [0, 0];
    for (const variable of variables) {
      while (last < variable.places[0] + AHEAD) tally(last++, 1);
      while (first < variable.places[0] - BEHIND) tally(first++, -1);
      improve(variable, frequencies);
    }
  }
  const renamed = Buffer.from(text.buffer).toString("utf16le");
  const bindings = (all: Variable[]): string => all.map(({ places }) => places).join(";");
  if (bindings(variablesOf(renamed)) !== bindings(variables)) throw new Error("Renaming has changed the program.");
  return renamed;
}
