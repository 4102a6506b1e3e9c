// The library's messages speak of a program. These are the same messages in the words of the page.

import type { Scene } from "../link/scene.js";
import { groupsOf } from "./groups.js";

/** Advice that a visitor cannot follow, and what stands in its place. */
const ADVICE: [string | RegExp, string][] = [
  [/^\w+: /, ""],
  [/ The function is given .*/, ""],
  [/(use|give) side: "exterior"/, "set Domain to “Outside”"],
  ['"kutta"', "the Kutta condition"],
  [/ \(curveThrough [^)]*\)/, ""],
  ["Give the circulation as a number.", "Change the angle, or move or round a corner."],
];

/** The library counts conditions from 0, and the page counts shapes from 1. A shape may have several conditions. */
export function explain(message: string, scene: Scene): string {
  const groups = groupsOf(scene);
  const nameOf = (text: string, index: string): string => {
    const group = groups[Number(index)];
    return group ? `shape ${group.shape + 1}${group.edges ? ` (${group.label})` : ""}` : text;
  };
  const text = ADVICE.reduce((own, [from, to]) => own.replace(from, to), message)
    .replace(/conditions\[(\d+)\]\.(?:dirichlet|neumann|robin\.data)/g, "the formula on boundary $1")
    .replace(/conditions\[(\d+)\]\.(?:robin\.)?(\w+)/g, "the $2 of boundary $1")
    .replace(/\b(?:boundaries|curves|bodies) (\d+) and (\d+)/g, "boundary $1 and boundary $2")
    .replace(/\b(?:boundary|curve|body|conductor|condition) (\d+)/gi, nameOf);
  return text.replace(/^[a-z](?=[a-z]* [a-zA-Z\d])/, (first) => first.toUpperCase());
}
