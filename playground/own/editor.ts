// The form for what is selected: an edge's condition, a material, or a point.

import { byId } from "../dom.js";
import type { Condition, Shape } from "../link/scene.js";
import { edgeCount, removePoint, splitEdge, toggleCorner, withCondition, withShape, type Drawn } from "./edits.js";
import { parseConstant, parseFormula } from "./formula.js";
import { tryGeometry } from "./geometry.js";
import { conditionOf, hasConditions } from "./groups.js";
import type { Selection, Session } from "./session.js";

const DATA_NAMES = { dirichlet: "u =", neumann: "∂u/∂n =", robin: "∂u/∂n + h u =", flux: "Flux =", material: "ε =" };
type Kind = keyof typeof DATA_NAMES;

function titleOf({ shape, edges, point }: Selection): string {
  if (point !== undefined) return `Point ${point + 1} of shape ${shape + 1}`;
  if (!edges) return `Shape ${shape + 1}`;
  return `${edges.length === 1 ? `Edge ${edges[0] + 1}` : `${edges.length} edges`} of shape ${shape + 1}`;
}

function middleOf(shape: Drawn, edge: number, session: Session): [number, number] {
  const geometry = tryGeometry(shape, session.scene);
  const [a, b] = [shape.points[edge], shape.points[(edge + 1) % shape.points.length]];
  const [x, y] =
    geometry instanceof Error
      ? a.map((own, k) => (own + b[k]) / 2)
      : geometry.value.point((geometry.spans[edge][0] + geometry.spans[edge][1]) / 2);
  const step = 10 ** Math.floor(Math.log10(Math.hypot(b[0] - a[0], b[1] - a[1]) / 1e5));
  const round = (own: number): number => (step ? Number((Math.round(own / step) * step).toPrecision(15)) : own);
  return [round(x), round(y)];
}

/** Each button's action, or nothing where it does not apply. */
function actionsFor(session: Session, { shape: index, edges, point }: Selection): Record<string, false | (() => void)> {
  const { scene } = session;
  const shape = scene.shapes[index];
  const drawn = shape.form === "outline" && shape;
  const change = (changed: Shape, selection: Selection): void => {
    if (session.edit(withShape(scene, index, changed))) session.select(selection);
  };
  const whole = drawn && !edges && point === undefined && drawn;
  const at = point !== undefined && drawn;
  const cornered = at && at.corners.includes(point);
  const self = { shape: index };
  return {
    "own-whole": (edges !== undefined || point !== undefined) && (() => session.select(self)),
    "own-split":
      drawn &&
      edges?.length === 1 &&
      (() => change(splitEdge(drawn, edges[0], middleOf(drawn, edges[0], session)), { ...self, edges })),
    "own-round": at && cornered && (() => change(toggleCorner(at, point), { ...self, point })),
    "own-sharpen": at && !cornered && (() => change(toggleCorner(at, point), { ...self, point })),
    "own-remove-point": at && at.points.length > 3 && (() => change(removePoint(at, point), self)),
    "own-smooth": whole && whole.corners.length > 0 && (() => change({ ...whole, corners: [] }, self)),
    "own-straighten":
      whole &&
      whole.corners.length < whole.points.length &&
      (() => change({ ...whole, corners: whole.points.map((_, k) => k) }, self)),
    "own-remove":
      scene.shapes.length > 1 &&
      (() => {
        session.edit({ ...scene, shapes: scene.shapes.toSpliced(index, 1) });
        session.select(undefined);
      }),
  };
}

/** Returns the function that shows the selection in the form. */
export function makeEditor(session: Session): () => void {
  const kind = byId<HTMLSelectElement>("own-kind");
  const [data, coefficient] = ["own-data", "own-coefficient"].map(byId<HTMLInputElement>);
  /** What the fields stand for. They keep a visitor's unfinished text until either changes. */
  let shown: { selection?: Selection; shape?: Shape } = {};

  /** Whether a field holds a formula that can be used. If not, the page says why. */
  function check(field: HTMLInputElement, constant: boolean): boolean {
    try {
      (constant ? parseConstant : parseFormula)(field.value);
      return true;
    } catch (error) {
      field.ariaInvalid = "true";
      byId("own-formula-message").textContent = `${(error as Error).message} The problem is unchanged.`;
      return false;
    }
  }

  function clearFaults(): void {
    data.ariaInvalid = coefficient.ariaInvalid = null;
    byId("own-formula-message").textContent = "";
  }

  function showKind(): void {
    byId("own-data-name").textContent = DATA_NAMES[kind.value as Kind];
    coefficient.parentElement!.hidden = kind.value !== "robin";
  }

  function apply({ target }: Event): void {
    const [{ scene }, { shape: index, edges }, chosen] = [session, session.selection!, kind.value as Kind];
    const shape = scene.shapes[index];
    const filled = shape.permittivity !== undefined;
    if (target === kind) {
      if (chosen === "material") data.value = "4";
      else if (chosen !== "dirichlet" || filled) data.value = "0";
    }
    showKind();
    clearFaults();
    if (!check(data, chosen === "flux" || chosen === "material")) return;
    if (chosen === "robin" && !check(coefficient, true)) return;
    const condition = { kind: chosen, data: data.value.trim() } as Condition;
    if (chosen === "robin") condition.coefficient = coefficient.value.trim();
    shown.shape =
      chosen === "material"
        ? { ...shape, permittivity: condition.data }
        : withCondition(shape, condition, edgeCount(shape, scene), filled ? undefined : edges);
    if (filled || chosen === "material") shown.selection = session.selection = { shape: index };
    session.edit(withShape(scene, index, shown.shape), target === kind ? undefined : target);
  }
  kind.oninput = data.oninput = coefficient.oninput = apply;

  return () => {
    const { scene, selection } = session;
    byId("own-editor").hidden = !selection;
    byId("own-unselected").hidden = Boolean(selection);
    if (!selection) return;
    const shape = scene.shapes[selection.shape];
    byId("own-title").textContent = titleOf(selection);
    byId("own-fields").hidden = selection.point !== undefined || !hasConditions(scene);
    for (const [id, action] of Object.entries(actionsFor(session, selection)))
      Object.assign(byId(id), { hidden: !action, onclick: action || null });
    if (shown.selection === selection && shown.shape === shape) return;
    shown = { selection, shape };
    const condition = conditionOf(shape, selection.edges?.[0] ?? 0);
    kind.value = shape.permittivity === undefined ? condition.kind : "material";
    data.value = shape.permittivity ?? condition.data;
    coefficient.value = condition.coefficient ?? "1";
    showKind();
    clearFaults();
  };
}
