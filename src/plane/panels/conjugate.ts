// The conjugate of a harmonic function on panels.

import { Groups } from "../../geometry/curves/faces.js";
import { PANEL_END, PANEL_SIZE } from "../../kernels/panels.js";
import { type PanelSnapshot } from "../evaluate/panel-field.js";
import type { Analytic } from "../evaluate/panel-sources.js";
import type { Mesh } from "./mesh.js";

function timesMinusI(values: Float64Array, isComplex: (i: number) => boolean): Float64Array {
  return values.map((part, i) => (!isComplex(i) ? part : i & 1 ? -values[i - 1] : values[i + 1]));
}

/**
 * Im W. Each panel's logarithm is carried along the edges to one root for each connected boundary, since
 * log(x − b) − log(x − a) = −2 Q_0. What is left is a term in arg(x − root) for each boundary that has a flux.
 */
export function conjugateOf(mesh: Mesh, snapshot: PanelSnapshot): PanelSnapshot {
  const { joints, firstTerms, tree, layout } = mesh;
  const terms = snapshot.value.terms.slice();
  const jointOf = new Int32Array(2 * mesh.panels.length);
  joints.forEach((joint, j) => joint.forEach((end) => (jointOf[end] = j)));
  const strengths = new Float64Array(joints.length);
  snapshot.value.logs.forEach((strength, k) => (strengths[jointOf[2 * k + 1]] += strength));
  const position = (j: number): number[] => [
    ...tree.panels.subarray(PANEL_SIZE * (joints[j][0] >> 1) + PANEL_END * (joints[j][0] & 1)).subarray(0, 2),
  ];
  const reached = new Groups(joints.length);
  // The leftmost vertex of each boundary is its root, so the first root is on the outer one.
  const roots = [...layout.vertices.keys()]
    .filter((v) => joints[v].length > 0)
    .sort((a, b) => layout.vertices[a][0] - layout.vertices[b][0]);
  const seen = new Set<number>();
  const cuts: number[] = [];
  for (const root of roots) {
    if (seen.has(reached.find(root))) continue;
    const arrivals: number[] = [];
    for (let j = root, next = 0; j >= 0; j = next < arrivals.length ? jointOf[arrivals[next++]] : -1) {
      for (const end of joints[j]) {
        if (reached.find(jointOf[end ^ 1]) === reached.find(root)) continue;
        reached.join(root, jointOf[end ^ 1]);
        arrivals.push(end ^ 1);
      }
    }
    seen.add(reached.find(root));
    for (const end of arrivals.reverse()) {
      terms[firstTerms[end >> 1]] += (end & 1 ? -2 : 2) * strengths[jointOf[end]];
      strengths[jointOf[end ^ 1]] += strengths[jointOf[end]];
    }
    cuts.push(...position(root), strengths[root]);
  }
  const turned = (own: Analytic, logs: Float64Array): Analytic => ({
    terms: timesMinusI(own.terms, () => true),
    logs,
    poles: timesMinusI(own.poles, (i) => i % 4 > 1),
    linear: timesMinusI(own.linear, (i) => i < 4),
  });
  const { value, slope } = snapshot;
  const paired = !layout.exterior;
  return {
    ...snapshot,
    value: turned({ ...value, terms }, slope.logs),
    slope: turned(slope, slope.logs),
    logarithmic: true,
    cuts: Float64Array.from(paired && cuts.length === 3 ? [] : cuts),
    paired,
  };
}
