// The controls that start a problem or add to it: presets, files, drawing, and the settings of the whole scene.

import type { Point2 } from "layerpot";
import { byId, element } from "../dom.js";
import type { Scene, Shape } from "../link/scene.js";
import { freeCircle, isInterior } from "./edits.js";
import { dataFor, sceneOfFile, sceneOfRegion } from "./files.js";
import { regionsOf, tryGeometry } from "./geometry.js";
import { hasConditions } from "./groups.js";
import { placed } from "./overlay.js";
import { BLANK, fixedAt, outlineThrough, PRESETS } from "./presets.js";
import type { Session } from "./session.js";

const MATERIAL = { permittivity: "4" };
const field = byId<HTMLInputElement>;

function add(session: Session, shape: Shape): void {
  const { scene } = session;
  if (session.edit({ ...scene, shapes: [...scene.shapes, shape] })) session.select({ shape: scene.shapes.length });
}

function addCircle(session: Session, role: Partial<typeof MATERIAL>): void {
  const place = freeCircle(session.scene, session.view);
  if (place) add(session, { form: "circle", ...place, conditions: [fixedAt("0")], ...role });
  else session.refuse("There is no room for it in view. Zoom in on a part of the domain.");
}

function setSketch(session: Session, sketch: Session["sketch"]): void {
  session.sketch = sketch;
  session.select(undefined);
}

function startSketch(session: Session, straight: boolean): void {
  setSketch(session, { straight, points: [] });
  // On a phone the bar that says what to do may lie above the screen.
  requestAnimationFrame(() => byId("own-sketching").scrollIntoView({ block: "nearest" }));
}

function finishSketch(session: Session): void {
  const { points, straight } = session.sketch!;
  if (points.length < 3) return;
  setSketch(session, undefined);
  const role = field("own-role").value;
  // A sketch over an SVG has y downwards, and a new problem has it upwards.
  const upright = points.map(([x, y]): Point2 => [x, session.view[3] * y + 0]);
  if (role === "outline") session.open({ ...BLANK, shapes: [outlineThrough(upright, straight, dataFor(upright))] });
  else add(session, { ...outlineThrough(points, straight, fixedAt("0")), ...(role === "material" && MATERIAL) });
}

/** Adds a point to the sketch. One within `reach` of the first closes it, and one as near the last is ignored. */
export function extendSketch(session: Session, point: Point2, reach: number): void {
  const { points, straight } = session.sketch!;
  const near = (other?: Point2): boolean =>
    Boolean(other && Math.hypot(other[0] - point[0], other[1] - point[1]) < reach);
  if (near(points[0])) finishSketch(session);
  else if (!near(points.at(-1))) setSketch(session, { straight, points: [...points, placed(point, session)] });
}

function bindFiles(session: Session): void {
  const open = async (file: File | undefined): Promise<void> => {
    if (!file) return;
    session.update({ tab: "own" });
    try {
      session.open(await sceneOfFile(file));
    } catch (error) {
      session.refuse(`${file.name} cannot be opened. ${(error as Error).message}`);
    }
  };
  const picker = field("own-file");
  byId("own-open").onclick = () => picker.click();
  picker.onchange = () => open(picker.files![0]).then(() => (picker.value = ""));
  document.ondragover = (event) => event.dataTransfer!.types.includes("Files") && event.preventDefault();
  document.ondrop = (event) => {
    if (!event.dataTransfer!.files.length) return;
    event.preventDefault();
    void open(event.dataTransfer!.files[0]);
  };
  field("own-region").oninput = () => {
    try {
      session.open(sceneOfRegion(session.scene.file!, Number(field("own-region").value)));
    } catch (error) {
      session.refuse((error as Error).message);
    }
  };
}

function showRegions({ scene }: Session): void {
  const menu = byId<HTMLSelectElement>("own-region");
  const shape = scene.shapes.find((own) => own.form === "file");
  const count = shape && !(tryGeometry(shape, scene) instanceof Error) ? regionsOf(scene.file!).length : 0;
  menu.parentElement!.hidden = count < 2;
  if (menu.length !== count)
    menu.replaceChildren(...Array.from({ length: count }, (_, k) => new Option(`${k + 1} of ${count}`, String(k))));
  menu.value = String(shape?.region);
}

/** Each control of the whole scene: its value, the change that it makes, and whether it applies. */
const SETTINGS: Record<
  string,
  [(scene: Scene) => string | number, (text: string, scene: Scene) => object, (scene: Scene) => boolean]
> = {
  "own-problem": [({ kind }) => kind, (kind) => ({ kind }), () => true],
  "own-domain": [({ domain }) => domain, (domain) => ({ domain }), hasConditions],
  "own-colour": [({ colour }) => colour, (colour) => ({ colour }), () => true],
  "own-angle": [
    ({ angle }) => angle,
    (text) => ({ angle: Number(text) }),
    (scene) => !hasConditions(scene) || scene.domain === "field",
  ],
  "own-real": [
    ({ metal }) => metal[0],
    (text, { metal }) => ({ metal: [Number(text), metal[1]] }),
    ({ kind }) => kind === "metal",
  ],
  "own-loss": [
    ({ metal }) => metal[1],
    (text, { metal }) => ({ metal: [metal[0], Number(text)] }),
    ({ kind }) => kind === "metal",
  ],
};

/** Returns the function that brings the controls up to date. */
export function makeTools(session: Session): () => void {
  byId("own-presets").prepend(
    ...Object.entries(PRESETS).map(([name, { problem, frame }]) =>
      element("button", { onclick: () => session.open(problem, frame) }, name),
    ),
  );
  const actions: Record<string, () => void> = {
    "own-undo": () => session.undo(),
    "own-hole": () => addCircle(session, {}),
    "own-material": () => addCircle(session, MATERIAL),
    "own-polygon": () => startSketch(session, true),
    "own-curve": () => startSketch(session, false),
    "own-finish": () => finishSketch(session),
    "own-cancel": () => setSketch(session, undefined),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
  document.addEventListener("keydown", ({ key }) => key === "Escape" && setSketch(session, undefined));
  bindFiles(session);
  for (const [id, [, change]] of Object.entries(SETTINGS)) {
    const control = field(id);
    control.oninput = () => {
      const changed = { ...session.scene, ...change(control.value, session.scene) };
      const turned = isInterior(changed) !== isInterior(session.scene);
      session.edit(changed, control.type === "range" ? control : undefined, turned ? [] : session.frame);
    };
  }

  return () => {
    const { scene, sketch } = session;
    const steepest = Math.max(scene.kind === "flow" ? 20 : 90, Math.abs(scene.angle));
    Object.assign(field("own-angle"), { min: -steepest, max: steepest });
    for (const [id, [value, , applies]] of Object.entries(SETTINGS)) {
      const label = field(id).parentElement!;
      field(id).value = String(value(scene));
      label.hidden = !applies(scene);
      label.querySelector("output")?.replaceChildren(String(value(scene)));
    }
    showRegions(session);
    byId("own-hole").textContent = isInterior(scene) ? "Add a hole" : "Add a body";
    byId("own-material").hidden = !hasConditions(scene);
    field("own-undo").disabled = !session.canUndo;
    byId("own-sketching").hidden = !sketch;
    byId("own-presets").hidden = Boolean(sketch);
    field("own-finish").disabled = !sketch || sketch.points.length < 3;
  };
}
