export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Shows the program of a section, unless the visitor has left that section. */
export function showCode(section: string, code: string): void {
  if (byId(section).hidden || byId("code").textContent === code) return;
  byId("code").textContent = code;
  byId("copied").textContent = "";
}

export function formatError(error: number): string {
  return error === 0 ? "0" : error.toExponential(0).replace("e+0", "").replace("e+", "e");
}

/** A number with no digit finer than its error. */
export function toDigits(value: number, error: number): string {
  if (Math.abs(value) <= error) return "0";
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.ceil(Math.log10(error)) + 1;
  const text = value.toPrecision(Math.max(1, Math.min(16, digits)));
  return text.includes("e+") && Math.abs(value) < 1e6 ? String(Number(text)) : text;
}

export function describeSolution(
  { n, errorEstimate }: { n: number; errorEstimate: number },
  milliseconds: number,
): string {
  return `Solved with n = ${n} in ${Math.ceil(milliseconds)} ms, error estimate ${formatError(errorEstimate)}.`;
}
