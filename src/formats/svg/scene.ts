// Walks a document as a browser would paint it, and lists the shapes that leave a mark.

import { describe } from "../../errors.js";
import type { Point2 } from "../../types.js";
import { MOST_SEGMENTS } from "../drawing/drawing.js";
import type { Chain, Matrix } from "../drawing/segments.js";
import { parallelogramOf, type Frame } from "./frames.js";
import { boundsOf, isOpaque } from "./masks.js";
import { pointOf, SHAPES } from "./shapes.js";
import { Cascade, GEOMETRY, isPainted, MARKERS, type Style } from "./styles.js";
import { compose, fitViewBox, IDENTITY, lengthOf, sizeOf, transformOf, translation, viewBoxOf } from "./values.js";
import { MOST_DEPTH, MOST_ELEMENTS, refuse, type Document, type Element } from "./xml.js";

/** What an element hands down to its children. */
interface Context {
  readonly style: Style;
  readonly matrix: Matrix;
  readonly viewport: Point2;
  readonly frames: readonly Frame[];
  /** The elements on the way here, through any <use>. */
  readonly depth: number;
  /** The id of the outermost <use> that has one, or else of the nearest element. */
  readonly id?: string;
  readonly idIsFixed?: boolean;
  /** What an element on the way here asks for that is not supported. It is an error once something is drawn. */
  readonly obstacle?: readonly [Element, string];
}

export interface Mark extends Context {
  readonly element: Element;
  /** Before the matrix. */
  readonly chains: readonly Chain[];
}

const GROUPS = ["g", "a", "svg", "symbol", "switch", "use"];
const TEXT = "text is not supported. Convert it to paths, or hide it.";
const UNSUPPORTED = new Map([
  ["text", TEXT],
  ["flowRoot", TEXT],
  ["image", "an image is not supported. Remove it, or hide it."],
  ["foreignObject", "foreign content is not supported. Remove it, or hide it."],
]);
const ANIMATIONS = ["animate", "animateMotion", "animateTransform", "set"];
const CLIPS = [
  { property: "clip-path", tag: "clipPath", what: "clipping (clip-path)" },
  { property: "mask", tag: "mask", what: "a mask" },
];
const TOO_MANY = `<use> expands the drawing to more than ${MOST_ELEMENTS} elements, which is the limit.`;
const MOST_FRAMES = 16;

const isSet = (value?: string): boolean => value !== undefined && value !== "none";
const hasText = ({ text, children }: Element): boolean => text.trim() !== "" || children.some(hasText);
const isDrawable = ({ name }: Element): boolean => GROUPS.includes(name) || SHAPES.has(name) || UNSUPPORTED.has(name);
/** Illustrator puts its own data first in a <switch>, under an extension that nothing else has. */
const needsExtension = ({ attributes }: Element): boolean => attributes.requiredExtensions !== undefined;
const isHidden = ({ name }: Element, style: Style): boolean =>
  (style.display === "none" && name !== "symbol") || parseFloat(style.opacity ?? "1") <= 0;

/** Why an element cannot be drawn as it asks, if there is a reason. */
function obstacleOf(element: Element, style: Style): string | undefined {
  if (element.children.some(({ name }) => ANIMATIONS.includes(name))) return "animation is not supported. Remove it.";
  const moved =
    isSet(style.transform) &&
    (style["transform-box"]?.match(/^(?!view)/) || /[1-9a-oq-wyz]/.test(style["transform-origin"] ?? ""));
  if (moved) return "transform-origin and transform-box are not supported. Write the origin into the transform.";
  const sized = element.parent && GEOMETRY.find((key) => isSet(style[key]) && style[key] !== "auto");
  return sized && `the CSS property ${sized} is not supported. Use attributes.`;
}

class Scene {
  readonly marks: Mark[] = [];
  private readonly cascade: Cascade;
  private readonly cache = new Map<Element, Map<string, unknown>>();
  private readonly using = new Set<Element>();
  private readonly counts = new Map<Element, number>();
  private visits = 0;
  private segments = 0;

  constructor(private readonly document: Document) {
    this.cascade = new Cascade(document);
  }

  /** What can be long is parsed once, however often its element is used. */
  private once<T>(element: Element, key: string, parse: () => T): T {
    const own = this.cache.get(element) ?? this.cache.set(element, new Map()).get(element)!;
    return (own.get(key) ?? own.set(key, parse()).get(key)) as T;
  }

  private chainsOf(element: Element, viewport: Point2): readonly Chain[] {
    const parse = (): Chain[] => SHAPES.get(element.name)!(element, viewport);
    return /^(path|poly)/.test(element.name) ? this.once(element, "chains", parse) : parse();
  }

  private transformed(matrix: Matrix, element: Element, style: Style): Matrix {
    return compose(
      matrix,
      this.once(element, "transform", () => transformOf(element, style.transform)),
    );
  }

  private target(element: Element, reference: string): Element {
    if (!reference.startsWith("#"))
      refuse(element, `${describe(reference)} is an external reference, which is not followed. Embed what it names.`);
    return (
      this.document.byId.get(reference.slice(1)) ??
      refuse(element, `no element has the id ${describe(reference.slice(1))}.`)
    );
  }

  /** An element's style where it is written, which is what a clip or a mask has. */
  private styleInPlace(element: Element): Style {
    return this.once(element, "style", () =>
      this.cascade.styleOf(element, element.parent ? this.styleInPlace(element.parent) : {}),
    );
  }

  /** The frames that a <clipPath> or a <mask> amounts to, if it is one plain parallelogram. */
  private framesOf(clip: Element, viewport: Point2): Matrix[] | undefined {
    const isMask = clip.name === "mask";
    const [child, more] = clip.children.filter(isDrawable);
    if (clip.attributes[isMask ? "maskContentUnits" : "clipPathUnits"] === "objectBoundingBox" || !child || more)
      return undefined;
    const route = [clip, child];
    if (child.name === "use" && !child.attributes.x && !child.attributes.y)
      route.push(this.target(child, child.attributes.href ?? "#"));
    const shape = route.at(-1)!;
    const styles = [this.styleInPlace(clip)];
    for (const own of route.slice(1)) styles.push(this.cascade.styleOf(own, styles.at(-1)!));
    const square = SHAPES.has(shape.name) && parallelogramOf(this.chainsOf(shape, viewport));
    const isPlain = (style: Style, k: number): boolean =>
      !CLIPS.some(({ property }) => isSet(style[property])) && style.display !== "none" && !obstacleOf(route[k], style);
    if (!square || !styles.every(isPlain)) return undefined;
    const placed = route.reduce((matrix, own, k) => this.transformed(matrix, own, styles[k]), IDENTITY);
    const isClear = (): boolean =>
      isOpaque(styles) && !isSet(styles[0].transform) && !route.some(({ attributes }) => attributes.filter);
    const bounds = isMask ? isClear() && boundsOf(clip, viewport) : [];
    return bounds ? [compose(placed, square), ...bounds] : undefined;
  }

  private clipped(element: Element, context: Context, { property, tag, what }: (typeof CLIPS)[number]): Context {
    const value = context.style[property]!;
    const clip = /^url\(.*\)$/i.test(value) && value.slice(4, -1).replace(/["']/g, "").trim();
    const found = clip && (tag === "mask" ? this.document.byId.get(clip.slice(1)) : this.target(element, clip));
    const matrices =
      found && found.name === tag && this.once(found, "frames", () => this.framesOf(found, context.viewport) ?? false);
    if (!matrices)
      return { ...context, obstacle: [element, `${what} is not supported. Apply it to the shapes, or release it.`] };
    const name = `the ${property} of line ${element.line}`;
    const frames = matrices.map((own) => ({ matrix: compose(context.matrix, own), name }));
    return { ...context, frames: [...context.frames, ...frames] };
  }

  /** The context inside a nested <svg> or a <symbol>, or nothing if it is empty. A <use> may give its size. */
  private inViewport(element: Element, context: Context, use?: Element): Context | undefined {
    const { viewport, style } = context;
    const [width, height] = ["width", "height"].map(
      (name, k) => (use && sizeOf(use, name, viewport[k])) ?? sizeOf(element, name, viewport[k]) ?? viewport[k],
    );
    const box = viewBoxOf(element);
    if ([width, height, box?.[2], box?.[3]].includes(0)) return undefined;
    if (box && Number.isNaN(width + height)) refuse(element, "a viewBox needs a width and a height to fit into.");
    const placed = compose(context.matrix, translation(...pointOf(element, "x", "y", viewport)));
    const frame = {
      matrix: compose(placed, [width, 0, 0, height, 0, 0]),
      name: `the viewport of line ${element.line}`,
    };
    const clips = !["visible", "auto"].includes(style.overflow ?? "") && !Number.isNaN(width + height);
    return {
      ...context,
      matrix: box ? compose(placed, fitViewBox(element, box, [width, height])) : placed,
      viewport: box ? [box[2], box[3]] : [width, height],
      frames: clips ? [...context.frames, frame] : context.frames,
    };
  }

  private draw(element: Element, context: Context): void {
    const { style, obstacle } = context;
    if (["hidden", "collapse"].includes(style.visibility ?? "")) return;
    if (UNSUPPORTED.has(element.name)) {
      if (UNSUPPORTED.get(element.name) !== TEXT || this.once(element, "text", () => hasText(element)))
        refuse(element, UNSUPPORTED.get(element.name)!);
      return;
    }
    if (/path|line|poly/.test(element.name) && MARKERS.some((key) => isSet(style[key])))
      refuse(element, "markers, such as arrowheads, are not supported. Convert them to paths, or remove them.");
    if (!isPainted(style, "fill") && !isPainted(style, "stroke")) return;
    if (obstacle) refuse(...obstacle);
    const chains = this.chainsOf(element, context.viewport);
    for (const { segments } of chains) this.segments += segments.length;
    if (this.segments > MOST_SEGMENTS)
      refuse(element, `the drawing passes ${MOST_SEGMENTS} segments, which is the limit. Simplify it.`);
    this.marks.push({ ...context, element, chains });
  }

  private childrenOf(element: Element): readonly Element[] {
    if (element.name !== "switch") return element.children;
    return this.once(element, "choice", () =>
      element.children.filter((own) => isDrawable(own) && !needsExtension(own)).slice(0, 1),
    );
  }

  /** The visits that an element will take, counted once for each group. Loops and broken references are left to `visit`. */
  countVisits(element: Element, depth = 0, isUsed = false): number {
    const { name, attributes } = element;
    if (!GROUPS.includes(name) || needsExtension(element) || (name === "symbol" && !isUsed)) return 1;
    const known = this.counts.get(element);
    if (known !== undefined || depth >= MOST_DEPTH) return known ?? 1;
    this.counts.set(element, 1);
    if (isHidden(element, this.cascade.styleOf(element, {}))) return 1;
    const target = this.document.byId.get(attributes.href?.trim().slice(1) ?? "");
    let count = 1;
    for (const own of name === "use" ? (target ? [target] : []) : this.childrenOf(element))
      count += this.countVisits(own, depth + 1, name === "use");
    if (count > MOST_ELEMENTS) refuse(element, TOO_MANY);
    this.counts.set(element, count);
    return count;
  }

  visit(element: Element, outer: Context, use?: Element): void {
    const { name, attributes, parent } = element;
    if (++this.visits > MOST_ELEMENTS) refuse(element, TOO_MANY);
    if (outer.depth >= MOST_DEPTH)
      refuse(element, `<use> nests elements more than ${MOST_DEPTH} deep, which is the limit.`);
    if (!isDrawable(element) || needsExtension(element) || (name === "symbol" && !use)) return;
    const style = this.cascade.styleOf(element, outer.style);
    if (isHidden(element, style)) return;
    const cause = this.once(element, "obstacle", () => obstacleOf(element, style) ?? "");
    const id = parent && !outer.idIsFixed ? attributes.id : undefined;
    let context: Context | undefined = {
      ...outer,
      style,
      matrix: this.transformed(outer.matrix, element, style),
      depth: outer.depth + 1,
      id: id ?? outer.id,
      idIsFixed: outer.idIsFixed || (name === "use" && id !== undefined),
      obstacle: cause ? [element, cause] : outer.obstacle,
    };
    if (name === "use")
      context = {
        ...context,
        matrix: compose(context.matrix, translation(...pointOf(element, "x", "y", outer.viewport))),
      };
    for (const kind of CLIPS) if (isSet(style[kind.property])) context = this.clipped(element, context, kind);
    if (parent && (name === "svg" || name === "symbol")) context = this.inViewport(element, context, use);
    if (!context) return;
    if (context.frames.length > MOST_FRAMES)
      refuse(element, `clips and viewports nest more than ${MOST_FRAMES} deep, which is the limit.`);

    if (!GROUPS.includes(name)) this.draw(element, context);
    else if (name === "use") {
      if (attributes.href === undefined) return;
      if (this.using.has(element)) refuse(element, "the reference leads back to itself.");
      this.using.add(element);
      this.visit(
        this.once(element, "target", () => this.target(element, attributes.href!.trim())),
        context,
        element,
      );
      this.using.delete(element);
    } else for (const child of this.childrenOf(element)) this.visit(child, context);
  }
}

/** The outermost viewport only sets what percentages mean: it neither scales nor clips. */
export function marksOf(document: Document): Mark[] {
  const { root } = document;
  const sideOf = (name: string): number =>
    /[\d.](px|in|cm|mm|pt|pc)?$/.test(root.attributes[name] ?? "") ? lengthOf(root, name, NaN)! : NaN;
  const [, , width = sideOf("width"), height = sideOf("height")] = viewBoxOf(root) ?? [];
  const scene = new Scene(document);
  scene.countVisits(root);
  scene.visit(root, { style: {}, matrix: IDENTITY, viewport: [width, height], frames: [], depth: 0 });
  return scene.marks;
}
