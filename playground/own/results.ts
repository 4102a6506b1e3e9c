// The figures, and the table of conditions with the flux of each.

import { byId, element } from "../dom.js";
import { colourOf, groupsOf } from "./groups.js";
import type { Session } from "./session.js";
import type { Results } from "./worker.js";

/** By the kind of problem: what the value, the gradient's size and the table's numbers are. */
export const NAMES = {
  potential: { value: "u", gradient: "|∇u|", cells: "Flux" },
  line: { value: "u", gradient: "|E|", cells: "Flux" },
  flow: { value: "ψ", gradient: "speed", cells: "Circulation" },
  metal: { value: "Re u", gradient: "|E|", cells: "" },
};

function makeRow(): HTMLTableRowElement {
  return element("tr", {}, element("td", {}, element("button")), element("td"));
}

/** The rows are reused, so that one keeps the focus when it is pressed. */
export function showResults(session: Session, results: Results | undefined): void {
  const groups = groupsOf(session.scene);
  const body = byId<HTMLTableSectionElement>("own-rows");
  while (body.rows.length > groups.length) body.deleteRow(-1);
  while (body.rows.length < groups.length) body.append(makeRow());
  groups.forEach((group, k) => {
    const button = body.rows[k].querySelector("button")!;
    const { shape, edges, label } = group;
    button.textContent = session.scene.shapes.length > 1 ? `Shape ${shape + 1}: ${label}` : label;
    button.style.borderLeftColor = colourOf(group, k);
    button.onclick = () => session.select({ shape, edges });
    body.rows[k].cells[1].textContent = results?.cells[k] ?? "";
  });
  byId("own-cells").textContent = NAMES[session.scene.kind].cells;
  byId("own-figures").replaceChildren(
    ...(results?.figures ?? []).map(({ label, text }) => element("p", {}, `${label}: `, element("b", {}, text))),
  );
}
