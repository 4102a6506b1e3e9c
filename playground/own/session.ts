// What the parts of this section share: the scene with its history, its view, and what is selected.

import type { Point2 } from "layerpot";
import { byId } from "../dom.js";
import { checkScene, type Scene } from "../link/scene.js";
import type { State, Update } from "../link/state.js";
import { viewRound, type View } from "../picture/view.js";
import { isInterior } from "./edits.js";
import { goodGeometries, samplesOf } from "./geometry.js";
import { PRESETS } from "./presets.js";

const MOST_UNDOS = 100;

export interface Selection {
  readonly shape: number;
  /** None if the whole shape or a point is selected. */
  readonly edges?: readonly number[];
  readonly point?: number;
}

/** An outline that is being drawn. */
export interface Sketch {
  readonly straight: boolean;
  readonly points: readonly Point2[];
}

function fit(scene: Scene): number[] {
  const points = [
    ...goodGeometries(scene).flatMap(({ value, spans }) => samplesOf(value, spans.length)),
    ...scene.shapes.flatMap((shape) => (shape.form === "outline" ? shape.points : [])),
  ];
  return points.length ? viewRound(points, isInterior(scene) ? 1.2 : 1.6) : [0, 0, 4];
}

export class Session {
  selection: Selection | undefined;
  sketch: Sketch | undefined;
  private readonly history: Pick<State, "problem" | "frame">[] = [];
  private gesture: unknown;
  private fitted: { scene?: Scene; frame: number[] } = { frame: [] };

  constructor(
    private readonly current: () => State,
    readonly update: Update,
  ) {}

  get scene(): Scene {
    return this.current().problem ?? PRESETS["L-shape"].problem;
  }

  /** The frame that holds every shape and handle. */
  get whole(): number[] {
    if (this.fitted.scene !== this.scene) this.fitted = { scene: this.scene, frame: fit(this.scene) };
    return this.fitted.frame;
  }

  get frame(): number[] {
    return this.current().frame.length ? this.current().frame : this.whole;
  }

  /** An SVG keeps its own coordinates, in which y runs downwards. */
  get view(): View {
    return [...this.frame, this.scene.file?.format === "svg" ? -1 : 1];
  }

  get canUndo(): boolean {
    return this.history.length > 0;
  }

  select(selection: Selection | undefined): void {
    [this.selection, this.gesture] = [selection, undefined];
    this.update({});
  }

  /** Tells of a change that was not made, until the next one that is. */
  refuse(message: string): void {
    byId("own-refusal").textContent = message;
  }

  /** Changes in a row with the same `gesture` are undone together. A scene that no link could carry is refused. */
  edit(problem: Scene, gesture?: unknown, frame = this.frame): boolean {
    try {
      checkScene(problem);
    } catch (error) {
      this.refuse(`That is more than a link can carry: ${(error as Error).message}.`);
      return false;
    }
    if (gesture === undefined || gesture !== this.gesture)
      this.history.push({ problem: this.scene, frame: this.frame });
    if (this.history.length > MOST_UNDOS) this.history.shift();
    this.gesture = gesture;
    this.refuse("");
    this.update({ problem, frame });
    return true;
  }

  /** Starts another problem, by default in a frame that fits it. */
  open(problem: Scene, frame: number[] = []): void {
    [this.selection, this.sketch] = [undefined, undefined];
    this.edit(problem, undefined, frame);
  }

  undo(): void {
    this.sketch = undefined;
    this.select(undefined);
    this.refuse("");
    this.update(this.history.pop() ?? {});
  }
}
