// The colour scale under a picture.

import { element, formatError, toDigits } from "../dom.js";
import type { Legend } from "./paint.js";

function labelsOf({ kind, noise, range: [least, most] }: Legend, name: string): string[] {
  if (kind === "error") return ["error 1e-16", "1e-12", "1e-8", "1e-4", "1 or more"];
  if (!(least <= most)) return ["Nothing of the domain is in view."];
  if (most - least <= noise) return [`${name} = ${toDigits(most, Math.max(noise, 1e-9 * Math.abs(most)))} in view`];
  if (kind === "gradient") return ["0", name, `${most.toPrecision(3)} or more`];
  const step = Math.max((most - least) / 500, noise);
  return [toDigits(least, step), name, toDigits(most, step)];
}

/** `worst` is log₁₀ of the largest error in view, where that is known. */
export function showScale(scale: HTMLElement, legend: Legend, name: string, worst = -Infinity): void {
  const share = (i: number): string => `${(100 * i) / legend.colours.length}%`;
  const stops = legend.colours.map((colour, i) => `${colour} ${share(i)} ${share(i + 1)}`);
  scale.style.backgroundImage = `linear-gradient(to right, ${stops.join()})`;
  scale.replaceChildren(...labelsOf(legend, name).map((label) => element("span", {}, label)));
  if (worst > -Infinity) scale.append(element("b", {}, `Largest error in view: ${formatError(10 ** worst)}`));
}
