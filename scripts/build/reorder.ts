// Puts the functions of a minified bundle next to those that they resemble, since gzip looks only 32 kB back.

import { parse, type FunctionDeclaration, type Node } from "acorn";

const RUN = 8;
const WINDOW = 30000;
/** The kernels' text resembles no code, and needs none, so it comes first. */
const PACKED = /^[\w$]+=(\{[^{}()]*)?"[\w+/=]{1000,}"/;

/** Greedily, the next text is the one with the largest share of its rarer runs within the window. */
function byLikeness(texts: string[]): string[] {
  const numbers = new Map<string, number>();
  const holders: number[] = [];
  const runs = texts.map((text) => {
    // One-letter variables are renamed afterwards.
    const plain = text.replace(/\b[a-z]\b/gi, "e");
    return Array.from(new Set(Array.from(plain.slice(RUN), (_, i) => plain.slice(i, i + RUN))), (run) => {
      if (!numbers.has(run)) numbers.set(run, holders.push(0) - 1);
      holders[numbers.get(run)!]++;
      return numbers.get(run)!;
    });
  });
  const weights = Float64Array.from(holders, (count) => (count > 1 ? 1 / Math.sqrt(count) : 0));
  const lastSeen = new Float64Array(holders.length).fill(-Infinity);
  const left = new Map(texts.map((text, k) => [text, runs[k].filter((run) => weights[run] > 0)]));
  const ordered: string[] = [];
  for (let length = 0; left.size > 0;) {
    let best = { text: "", share: -1 };
    for (const [text, own] of left) {
      let [found, total] = [0, 1];
      for (const run of own) {
        total += weights[run];
        const age = (length - lastSeen[run]) / WINDOW;
        if (age < 1) found += weights[run] * (1 - age / 2);
      }
      if (found / total > best.share) best = { text, share: found / total };
    }
    ordered.push(best.text);
    length += best.text.length;
    for (const run of left.get(best.text)!) lastSeen[run] = length;
    left.delete(best.text);
  }
  return ordered;
}

/**
 * `code` is one strict function. Those declared in its body are hoisted anyway, so they may come first, as arrows, and in
 * any order. The other statements keep theirs.
 */
export function reorderForGzip(code: string): string {
  const [outer] = parse(code, { ecmaVersion: 2022 }).body as FunctionDeclaration[];
  const [strict, ...statements] = outer.body.body;
  const textOf = ({ start, end }: Node): string => code.slice(start, end);
  const arrows: string[] = [];
  const packed: string[] = [];
  const rest: string[] = [];
  for (const statement of statements) {
    const { id, body, generator, async } = statement as FunctionDeclaration;
    const isPlain =
      statement.type === "FunctionDeclaration" &&
      !generator &&
      !async &&
      !/\b(this|arguments|new\.target)\b/.test(textOf(statement).replace(/"[^"`]*"/g, ""));
    if (isPlain) {
      const [first] = body.body;
      const value = first?.type === "ReturnStatement" && body.body.length === 1 ? first.argument : undefined;
      const isBare = value && value.type !== "SequenceExpression" && !textOf(value).startsWith("{");
      const parameters = code.slice(id.end, body.start).replace(/^\((\w+)\)$/, "$1");
      arrows.push(`${id.name}=${parameters}=>${textOf(isBare ? value : body)}`);
    } else if (statement.type === "VariableDeclaration" && statement.kind === "var") {
      const declarations = statement.declarations.map(textOf);
      packed.push(...declarations.filter((text) => PACKED.test(text)));
      const others = declarations.filter((text) => !PACKED.test(text));
      const joins = rest.at(-1)?.startsWith("var ");
      if (others.length > 0) rest.push(`${joins ? `${rest.pop()!.slice(0, -1)},` : "var "}${others};`);
    } else rest.push(textOf(statement));
  }
  return `${code.slice(0, strict.end)}const ${[...packed, ...byLikeness(arrows)]};${rest.join("")}}`;
}
