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

export function showCode(code: string): void {
  if (byId("code").textContent === code) return;
  byId("code").textContent = code;
  byId("copied").textContent = "";
}

export function formatError(error: number): string {
  return error === 0 ? "0" : error.toExponential(0).replace("e+0", "").replace("e+", "e");
}

export function describeSolution(
  { n, errorEstimate }: { n: number; errorEstimate: number },
  milliseconds: number,
): string {
  return `Solved with n = ${n} in ${Math.ceil(milliseconds)} ms, error estimate ${formatError(errorEstimate)}.`;
}
