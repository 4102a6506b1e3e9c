// Quadrature along the meridian of a body of revolution, for a target on it.
//
// Once the azimuth is integrated out, a kernel has a logarithmic singularity at the target, and is nearly singular
// wherever the meridian comes back near it: across a disc, a neck or the axis. Gauss panels are halved until each is
// far enough from the target, and shrink geometrically towards it.

import type { Revolution } from "../../geometry/surfaces/revolution.js";
import { gaussOn } from "../../numerics/gauss.js";
import { FieldTable } from "../evaluate/table.js";

const ORDER = 16;
/** The phase by which the fastest wave turns over half a panel. It leaves an error near 1e-13 in that wave alone. */
const PHASE = 6;
/** A panel is far enough when its ends' distances add up to this many half-lengths: the Bernstein ellipse ρ = 3. */
const FOCAL_SUM = 3.35;
/** Each panel that ends at the target keeps this share, and hands on the rest. */
const GRADING = 0.3;
/** The last panel is this short against the target's radius. The map t ↦ t^POWER takes out its logarithm. */
const INNERMOST = 1e-4;
const POWER = 5;
const NARROWEST = 1e-13;

export interface Panel {
  readonly from: number;
  readonly to: number;
  readonly thetas: Float64Array;
  readonly weights: Float64Array;
  /** ρ, z, N_ρ and N_z at each node. */
  readonly profile: Float64Array;
  /** Half its length, at the fastest pace of θ. */
  readonly half: number;
}

export class Meridian {
  private readonly table: FieldTable;
  private readonly rule = gaussOn(ORDER, 0, 1);
  private readonly panels: readonly Panel[];

  /** The integrands hold harmonics of the degrees below `degrees`. */
  constructor({ profile, shape }: Revolution, degrees: number) {
    const count = Math.max(6, Math.ceil((Math.PI * (degrees + shape.degreesWithin(1e-10))) / (2 * PHASE)));
    this.table = new FieldTable(profile);
    this.panels = Array.from({ length: count }, (_, j) =>
      this.panel((Math.PI * j) / count, (Math.PI * (j + 1)) / count),
    );
  }

  profileAt(thetas: Float64Array): Float64Array {
    const directions = new Float64Array(3 * thetas.length);
    for (let j = 0; j < thetas.length; j++) {
      directions[3 * j] = Math.sin(thetas[j]);
      directions[3 * j + 2] = Math.cos(thetas[j]);
    }
    return this.table.at(directions);
  }

  /** The nodes are from + (to − from) t^power, at Gauss' nodes t. */
  private panel(from: number, to: number, power = 1): Panel {
    const { nodes } = this.rule;
    const thetas = new Float64Array(ORDER);
    const weights = new Float64Array(ORDER);
    for (let j = 0; j < ORDER; j++) {
      const slope = power === 1 ? 1 : nodes[j] ** (power - 1);
      thetas[j] = from + (to - from) * slope * nodes[j];
      weights[j] = Math.abs(to - from) * power * slope * this.rule.weights[j];
    }
    const profile = this.profileAt(thetas);
    let square = 0;
    for (let j = 1, p = 4; j < ORDER; j++, p += 4)
      square = Math.max(
        square,
        ((profile[p] - profile[p - 4]) ** 2 + (profile[p + 1] - profile[p - 3]) ** 2) / (nodes[j] - nodes[j - 1]) ** 2,
      );
    return { from, to, thetas, weights, profile, half: Math.sqrt(square) / 2 };
  }

  /** Panels that cover the meridian, for the target at `theta`, whose place is (radius, height). */
  about(theta: number, radius: number, height: number): Panel[] {
    const found: Panel[] = [];
    const refine = (panel: Panel): void => {
      const { from, to, profile, half } = panel;
      const distance = (p: number): number => Math.sqrt((profile[p] - radius) ** 2 + (profile[p + 1] - height) ** 2);
      if (distance(0) + distance(4 * ORDER - 4) >= FOCAL_SUM * half || Math.abs(to - from) < NARROWEST)
        found.push(panel);
      else for (const end of [from, to]) refine(this.panel((from + to) / 2, end));
    };
    const grade = (end: number): void => {
      for (let length = Infinity; length > INNERMOST * radius && Math.abs(end - theta) > NARROWEST;) {
        const panel = this.panel(theta + GRADING * (end - theta), end);
        refine(panel);
        length = panel.half;
        end = panel.from;
      }
      found.push(this.panel(theta, end, POWER));
    };
    // The graded panels replace the one that holds the target, and a neighbour if that one is near.
    const step = Math.PI / this.panels.length;
    const first = Math.max(0, Math.floor(theta / step - 0.4));
    const last = Math.min(this.panels.length - 1, Math.floor(theta / step + 0.4));
    this.panels.forEach((panel, j) => (j < first || j > last) && refine(panel));
    grade(this.panels[first].from);
    grade(this.panels[last].to);
    return found;
  }
}
