// The public types. P is the point type; T is the parameter type: a number on a curve, `Angles` on a surface.

/** A point or vector in the plane. */
export type Point2 = readonly [x: number, y: number];
/** A point or vector in space. */
export type Point3 = readonly [x: number, y: number, z: number];
/** A polar angle in [0, π] and an azimuth. */
export type Angles = readonly [theta: number, phi: number];
// With a union of two array types here, TypeScript would not infer points in `list.map((x) => [x, 0])`.
/** Many points: flat, as x0, y0, x1, y1, …, or as a list. */
export type Points<P> = ArrayLike<number | P>;
/** A constant, or a function of the position, the unit normal and the boundary's parameter. */
export type BoundaryData<P, T> = number | ((point: P, normal: P, parameter: T) => number);
/** The region inside the boundary, or the one outside it. */
export type Side = "interior" | "exterior";

/** An immutable closed shape, with no resolution of its own. */
export interface Boundary<P, T> {
  /** The position at a parameter. */
  point(parameter: T): P;
  /** The unit normal, out of the region that this boundary encloses. */
  normal(parameter: T): P;
  /** Signed in 2D and mean in 3D; 1 on the unit circle and the unit sphere. */
  curvature(parameter: T): number;
  /** The nearest point of the whole boundary. */
  closest(point: P): { parameter: T; point: P; distance: number };
  /** Whether the point is inside, or on the boundary to within rounding. */
  contains(point: P): boolean;
}

/** A boundary in the plane. */
export type Curve = Boundary<Point2, number>;
/** A boundary in space. */
export type Surface = Boundary<Point3, Angles>;

/** An open stretch of curve, with t from 0 to 1. */
export interface Arc {
  /** The position at a parameter. */
  point(parameter: number): Point2;
  /** The unit normal: that of the closed curve of which this is a part, or else on the right of its direction. */
  normal(parameter: number): Point2;
  /** Positive where the arc bends away from its normal. */
  curvature(parameter: number): number;
  /** The nearest point of the arc. */
  closest(point: Point2): { parameter: number; point: Point2; distance: number };
}

/** A closed curve of edges. Edge k of m has t from 2πk / m to 2π(k + 1) / m. */
export interface Outline extends Curve {
  /** Its edges, in order. */
  readonly edges: readonly Arc[];
}

/** What a condition in the plane applies to. Arcs whose ends meet are joined, and a chain that stays open is a slit. */
export type PlaneBoundary = Curve | Arc | readonly Arc[];

/** A boundary with its values, or with its derivative along the normal that points out of the solution's domain. */
export type Condition<P = Point2, T = number> =
  | {
      readonly boundary: Boundary<P, T>;
      readonly dirichlet: BoundaryData<NoInfer<P>, NoInfer<T>>;
      readonly neumann?: undefined;
    }
  | {
      readonly boundary: Boundary<P, T>;
      readonly neumann: BoundaryData<NoInfer<P>, NoInfer<T>>;
      readonly dirichlet?: undefined;
    };

type PlaneData = BoundaryData<Point2, number>;
type OneOf<Keys> = {
  [K in keyof Keys]: Pick<Keys, K> & { readonly [Other in Exclude<keyof Keys, K>]?: undefined };
}[keyof Keys];

/** A condition in the plane. With materials, fluxes are the permittivity times ∂u/∂n. */
export type PlaneCondition = { readonly boundary: PlaneBoundary } & OneOf<{
  readonly dirichlet: PlaneData;
  readonly neumann: PlaneData;
  /** ∂u/∂n + coefficient · u = data, with coefficient ≥ 0. */
  readonly robin: { readonly coefficient: number; readonly data: PlaneData };
  /** A floating conductor: u is an unknown constant, and this is its flux. */
  readonly flux: number;
  /** A material fills this closed boundary. A later one covers an earlier one; elsewhere the permittivity is 1. */
  readonly permittivity: number;
}>;

/** A condition in space. With materials, fluxes are the permittivity times ∂u/∂n. */
export type SpaceCondition = { readonly boundary: Surface } & OneOf<{
  readonly dirichlet: BoundaryData<Point3, Angles>;
  readonly neumann: BoundaryData<Point3, Angles>;
  /** A floating conductor: u is an unknown constant, and this is its flux. */
  readonly flux: number;
  /** A material fills this surface, but for the materials within it; elsewhere the permittivity is 1. */
  readonly permittivity: number;
}>;

/** What `integrate` is given at each point of the boundary. The normal points out of the domain. */
export interface BoundarySample<P> {
  /** The position. */
  point: P;
  /** The unit normal. */
  normal: P;
  /** The solution there. */
  value: number;
  /** Its gradient, as the limit from the domain. */
  gradient: P;
}

/** Options of `singleLayer` and `doubleLayer`. */
export interface PotentialOptions {
  /** The largest error anywhere, relative to the largest |u| on the boundary. Default 1e-12 in 2D, 1e-10 with
   * a corner, a slit, a jump or a junction, and 1e-6 in 3D. */
  tolerance?: number;
  /** Fixes the resolution instead: nodes on each curve, or harmonics of degree below n. */
  n?: number;
  /** Told a fraction that rises to 1. Throwing from it cancels the call. */
  onProgress?: (fraction: number) => void;
}

/** Options of `solveLaplace`. */
export interface SolveOptions extends PotentialOptions {
  /** Default `"interior"`. */
  side?: Side;
  /** In an exterior problem in the plane, u tends to this vector times x, plus what it would without. */
  gradientAtInfinity?: Point2;
  /** In an exterior problem in the plane, u = 0 on the line y = ground, and the domain lies above it. */
  ground?: number;
}

/** Options of `solveLaplace` in space. */
export interface SpaceSolveOptions extends Omit<SolveOptions, "gradientAtInfinity"> {
  /** In an exterior problem, u tends to this vector times x. */
  gradientAtInfinity?: Point3;
  /** In an exterior problem, u = 0 on the plane z = ground, and the domain lies above it. */
  ground?: number;
}

/** How to evaluate. */
export interface EvaluateOptions {
  /** `"auto"`, the default, is accurate at every distance; the others are the paper's methods. */
  method?: "auto" | "quadrature" | "subtraction" | "asymptotic";
  /** `"asymptotic"` errs by O(ε^order): 1 to 8 in 2D, 1 to 4 in 3D. Default 2. */
  order?: number;
  /** Told a fraction that rises to 1. Throwing from it cancels the call. */
  onProgress?: (fraction: number) => void;
}

/** Picks one of several boundaries. */
export interface Which {
  /** The boundary's position in `conditions`. Default 0. */
  boundaryIndex?: number;
}

/** What solutions and potentials share. A point outside the domain, or one that is not finite, gives NaN. */
export interface HarmonicFunction<P> {
  /** The resolution used; the largest, with several curves. */
  readonly n: number;
  /** The absolute error of the default method, anywhere in the domain. */
  readonly errorEstimate: number;
  /** The value at one point. */
  at(point: P, options?: EvaluateOptions): number;
  /** The value at each point. */
  evaluate(points: Points<P>, options?: EvaluateOptions): Float64Array;
  /** The gradient at each point, interleaved. */
  gradient(points: Points<P>): Float64Array;
}

/** A solution of Laplace's equation. On the boundary it gives the limit from inside its domain. */
export interface Solution<P = Point2, T = number> extends HarmonicFunction<P> {
  /** The values at the given distances into the domain, along the normal at a parameter. */
  alongNormal(parameter: T, distances: ArrayLike<number>, options?: EvaluateOptions & Which): Float64Array;
  /** The `order` terms [f, U1, U2, …] of u = f + εU1 + ε²U2 + … along that normal. */
  normalSeries(parameter: T, order: number, options?: Which): Float64Array;
  /** The double-layer density μ, for interior Dirichlet data on one boundary. */
  density(parameter: T, options?: Which): number;
  /**
   * Solves again with the same boundaries, kinds of data and n, reusing the operator. Read the new `errorEstimate`:
   * if a tolerance chose n and the new data lose more than half its digits, this throws a `ConvergenceError`. Graded
   * panels, and several bodies in space, are refined instead, as the new data need.
   */
  withData(data: BoundaryData<P, T> | readonly BoundaryData<P, T>[]): Solution<P, T>;
  /** The integral of ∂u/∂n over one boundary, with the normal out of the domain. Default 0. */
  flux(boundaryIndex?: number): number;
  /** The integral of f by length or area, over one boundary or by default over all. */
  integrate(f: (sample: BoundarySample<P>) => number, boundaryIndex?: number): number;
  /** In the plane: v with u + iv analytic, up to a constant. It jumps by a hole's flux across a cut from that hole. */
  conjugate(): HarmonicFunction<Point2>;
}

/** A layer potential, valid on both sides. On the boundary it gives the mean of its two limits. */
export interface Potential<P = Point2, T = number> extends HarmonicFunction<P> {
  /** The limit of the value at a boundary point from one side. */
  limit(parameter: T, side: Side): number;
}

/** Options of `capacitanceMatrix`. */
export interface CapacitanceOptions extends Omit<PotentialOptions, "n"> {
  /** A closed boundary at 0 round all the conductors. */
  enclosure?: PlaneBoundary;
  /** Or the line y = ground, at 0, below them all. */
  ground?: number;
  /** A later one covers an earlier one; elsewhere the permittivity is 1. */
  materials?: readonly { readonly boundary: PlaneBoundary; readonly permittivity: number }[];
}

/** Options of `capacitanceMatrix` in space. */
export interface SpaceCapacitanceOptions extends Omit<PotentialOptions, "n"> {
  /** A surface at 0 round all the conductors. */
  enclosure?: Surface;
  /** Or the plane z = ground, at 0, below them all. */
  ground?: number;
  /** They may nest but not touch; elsewhere the permittivity is 1. */
  materials?: readonly { readonly boundary: Surface; readonly permittivity: number }[];
}

/** Options of `flowPast`. */
export interface FlowOptions extends Omit<PotentialOptions, "n"> {
  /** The stream far away. */
  velocity: Point2;
  /** Anticlockwise, for all bodies or for each. `"kutta"` makes the flow leave the trailing edge smoothly. */
  circulation: number | "kutta" | readonly (number | "kutta")[];
  /** A wall along the line y = ground, below all the bodies. */
  ground?: number;
}

/** A potential flow. A point inside a body, or below the ground, gives NaN. */
export interface Flow {
  /** The absolute error of the stream function. */
  readonly errorEstimate: number;
  /** ψ, with velocity (∂ψ/∂y, −∂ψ/∂x). */
  readonly streamFunction: HarmonicFunction<Point2>;
  /** The velocity at each point, interleaved. */
  velocity(points: Points<Point2>): Float64Array;
  /** 1 − (speed / the stream's speed)² at each point. */
  pressureCoefficient(points: Points<Point2>): Float64Array;
  /** The circulation round a body; by default the first. */
  circulation(body?: number): number;
  /** The force on a body, for unit density; by default on the first. */
  force(body?: number): Point2;
}

/** A complex number. */
export interface Complex {
  /** The real part. */
  re: number;
  /** The imaginary part. */
  im: number;
}

/** Options of `particles`. `onProgress` hears each later call. */
export type ParticlesOptions = Omit<PotentialOptions, "n">;

/** The two parts of a complex potential, inside the bodies and outside. The electric field is minus its gradient. */
export interface NearField<P = Point2> {
  /** The real part. */
  re: HarmonicFunction<P>;
  /** The imaginary part. */
  im: HarmonicFunction<P>;
}

/** A potential that exists with no applied field. */
export interface Resonance<P = Point2> {
  /** The permittivity at which it does, which is negative. */
  permittivity: number;
  /** The potential. Its largest size on the boundary is about 1, and its sign is arbitrary. */
  mode: HarmonicFunction<P>;
}

/** Bodies of one material in a uniform field. Permittivities are relative to the surroundings. */
export interface Particles<P = Point2> {
  /** Entry [i][j] is the dipole moment along i in a unit field along j. A ball has 3V (ε − 1) / (ε + 2). */
  polarizability(permittivity: number | Complex): Complex[][];
  /** The potential that tends to −field · x far away. */
  nearField(permittivity: number | Complex, field: P): NearField<P>;
  /** The first resonances of smooth bodies, by falling |(ε + 1) / (ε − 1)|, each as often as it has modes. */
  resonances(count: number): Resonance<P>[];
}
