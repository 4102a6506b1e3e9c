// Direct sums in space. Lanes hold sources, so a lone target runs at full speed.

import { add, at, both, dot3, getBoth, mul, mulAdd, reciprocal, set, sub, total } from "./simd";

export function layerSum(sources: usize, n: i32, targets: usize, m: i32, out: usize): void {
  const row = (<usize>n) << 3;
  for (let i = 0; i < m; i++) {
    const target = at(targets, 4 * i);
    const x = getBoth(target, 0);
    const y = getBoth(target, 1);
    const z = getBoth(target, 2);
    const anchor = getBoth(target, 3);
    let sum = both(0);
    for (let p = sources, end = sources + row; p < end; p += 32) {
      const ax = sub(x, v128.load(p));
      const ay = sub(y, v128.load(p + row));
      const az = sub(z, v128.load(p + 2 * row));
      const a2 = dot3(ax, ay, az, ax, ay, az);
      const aDipole = dot3(ax, ay, az, v128.load(p + 4 * row), v128.load(p + 5 * row), v128.load(p + 6 * row));
      const aTop = mulAdd(mul(aDipole, sub(v128.load(p + 3 * row), anchor)), v128.load(p + 7 * row), a2);
      const a3 = mul(a2, f64x2.sqrt(a2));
      const bx = sub(x, v128.load(p, 16));
      const by = sub(y, v128.load(p + row, 16));
      const bz = sub(z, v128.load(p + 2 * row, 16));
      const b2 = dot3(bx, by, bz, bx, by, bz);
      const bDipole = dot3(
        bx,
        by,
        bz,
        v128.load(p + 4 * row, 16),
        v128.load(p + 5 * row, 16),
        v128.load(p + 6 * row, 16),
      );
      const bTop = mulAdd(mul(bDipole, sub(v128.load(p + 3 * row, 16), anchor)), v128.load(p + 7 * row, 16), b2);
      const b3 = mul(b2, f64x2.sqrt(b2));
      // Two fractions over one denominator: the divider is the bottleneck.
      sum = add(sum, f64x2.div(mulAdd(mul(aTop, b3), bTop, a3), mul(a3, b3)));
    }
    set(out, i, total(sum));
  }
}

export function layerGradientSum(sources: usize, n: i32, targets: usize, m: i32, out: usize): void {
  const row = (<usize>n) << 3;
  const three = both(3);
  for (let i = 0; i < m; i++) {
    const target = at(targets, 4 * i);
    const x = getBoth(target, 0);
    const y = getBoth(target, 1);
    const z = getBoth(target, 2);
    const anchor = getBoth(target, 3);
    let gx = both(0);
    let gy = gx;
    let gz = gx;
    for (let p = sources, end = sources + row; p < end; p += 16) {
      const rx = sub(x, v128.load(p));
      const ry = sub(y, v128.load(p + row));
      const rz = sub(z, v128.load(p + 2 * row));
      const nx = v128.load(p + 4 * row);
      const ny = v128.load(p + 5 * row);
      const nz = v128.load(p + 6 * row);
      const square = dot3(rx, ry, rz, rx, ry, rz);
      const inverse = reciprocal(square);
      const cube = mul(f64x2.sqrt(square), mul(inverse, inverse));
      const dipole = mul(sub(v128.load(p + 3 * row), anchor), cube);
      const radial = mulAdd(
        mul(mul(three, inverse), mul(dipole, dot3(rx, ry, rz, nx, ny, nz))),
        v128.load(p + 7 * row),
        cube,
      );
      gx = add(gx, sub(mul(dipole, nx), mul(radial, rx)));
      gy = add(gy, sub(mul(dipole, ny), mul(radial, ry)));
      gz = add(gz, sub(mul(dipole, nz), mul(radial, rz)));
    }
    set(out, 3 * i, total(gx));
    set(out, 3 * i + 1, total(gy));
    set(out, 3 * i + 2, total(gz));
  }
}
