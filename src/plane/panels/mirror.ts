// A ground line by the method of images: u is odd about it, so the problem is joined by its reflection with opposite data.

import { touchingDistance } from "../../geometry/curves/arrangement.js";
import { scaled } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import type { Edge, Layout } from "./graph.js";
import type { Profiles } from "./profiles.js";

/** The layout with the image of each edge after all of its own. Without a ground it is the layout itself. */
export function withImages(layout: Layout): Layout {
  const { ground, edges, magnitude } = layout;
  if (ground === undefined) return layout;
  const touching = touchingDistance(Math.max(magnitude + layout.size, Math.abs(ground)), 0);
  const vertices = layout.vertices.map(([x, y]): Point2 => [x, y - ground <= 2 * touching ? ground : y]);
  const images = vertices.map(([x, y], v) => (y === ground ? v : vertices.push([x, ground - (y - ground)]) - 1));
  const between = (edge: Edge, ends: readonly [number, number], bend: Float64Array): Edge => ({
    ...edge,
    ends,
    piece: { ...edge.piece, start: vertices[ends[0]], end: vertices[ends[1]], bend },
  });
  const reflected = edges.map((edge): Edge => ({
    ...between(
      edge,
      [images[edge.ends[0]], images[edge.ends[1]]],
      edge.piece.bend.map((part, i) => (i & 1 ? -part : part)),
    ),
    permittivity: [edge.permittivity[1], edge.permittivity[0]],
  }));
  return {
    ...layout,
    vertices,
    edges: [...edges.map((edge) => between(edge, edge.ends, edge.piece.bend)), ...reflected],
  };
}

export function withImageData({ ground }: Layout, profiles: Profiles): Profiles {
  if (ground === undefined) return profiles;
  return [
    ...profiles,
    ...profiles.map((_, side) => profiles[side ^ 1]?.map((part) => ({ ...part, fit: scaled(part.fit, -1) }))),
  ];
}

/** How many edges are not images. */
export function realEdges({ ground, edges }: Layout): number {
  return ground === undefined ? edges.length : edges.length / 2;
}
