// Complex arithmetic on jets, so that one formula gives a function's value and its derivatives. A jet holds the first
// Taylor coefficients in a real ε, interleaved. A complex number [re, im] is a jet of one term, and a number is real.

const jetOf = (a) => (typeof a === "number" ? [a, 0] : a);

export function add(...terms) {
  const out = [];
  for (const term of terms) jetOf(term).forEach((part, i) => (out[i] = (out[i] ?? 0) + part));
  return out;
}

export function times(left, right) {
  const [a, b] = [jetOf(left), jetOf(right)];
  const out = new Array(Math.max(a.length, b.length)).fill(0);
  for (let i = 0; i < a.length; i += 2) {
    for (let j = 0; j < b.length && i + j < out.length; j += 2) {
      out[i + j] += a[i] * b[j] - a[i + 1] * b[j + 1];
      out[i + j + 1] += a[i] * b[j + 1] + a[i + 1] * b[j];
    }
  }
  return out;
}

export function minus(a, b) {
  return add(a, times(-1, b));
}

export function abs([re, im]) {
  return Math.hypot(re, im);
}

export function polar(radius, angle) {
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

/** f(a), where `termAt(k)` is the k-th Taylor coefficient of f about a's value. */
function compose(a, termAt) {
  const step = a.map((part, i) => (i < 2 ? 0 : part));
  let out = termAt(a.length / 2 - 1);
  for (let k = a.length / 2 - 2; k >= 0; k--) out = add(times(out, step), termAt(k));
  return out;
}

/** a^p, with the argument of a in (−π, π]. */
export function power(a, p) {
  const [radius, angle] = [abs(a), Math.atan2(a[1], a[0])];
  return compose(a, (k) => {
    let binomial = 1;
    for (let j = 0; j < k; j++) binomial *= (p - j) / (j + 1);
    return binomial === 0 ? [0, 0] : polar(binomial * radius ** (p - k), (p - k) * angle);
  });
}

export function over(a, b) {
  const [re, im] = jetOf(b);
  const inverse = [re / (re * re + im * im), -im / (re * re + im * im)];
  const termAt = (k) => (k === 0 ? inverse : times(termAt(k - 1), times(-1, inverse)));
  return times(a, compose(jetOf(b), termAt));
}

export function log(a) {
  const [radius, angle] = [abs(a), Math.atan2(a[1], a[0])];
  return compose(a, (k) => (k === 0 ? [Math.log(radius), angle] : polar(-((-radius) ** -k) / k, -k * angle)));
}

export function exp(a) {
  const termAt = (k) => (k === 0 ? polar(Math.exp(a[0]), a[1]) : times(1 / k, termAt(k - 1)));
  return compose(a, termAt);
}

/** Σ c_k a^k, for interleaved complex coefficients, by Horner's rule with derivatives. */
export function polynomial(coefficients, a) {
  const [x, y] = a;
  const terms = new Float64Array(a.length);
  for (let k = coefficients.length - 2; k >= 0; k -= 2) {
    for (let i = a.length - 2; i >= 0; i -= 2) {
      const re = terms[i] * x - terms[i + 1] * y + (i ? terms[i - 2] : coefficients[k]);
      terms[i + 1] = terms[i] * y + terms[i + 1] * x + (i ? terms[i - 1] : coefficients[k + 1]);
      terms[i] = re;
    }
  }
  return compose(a, (k) => [terms[2 * k], terms[2 * k + 1]]);
}

/** The harmonic function Re F, for an analytic F written on jets. It serves wherever fields.ts takes a field. */
export function realPart(F) {
  const along = (point, direction, order) => {
    const line = [...point, ...direction, ...new Array(2 * order).fill(0)].slice(0, 2 * order);
    return add(
      F(line),
      line.map(() => 0),
    );
  };
  return {
    value: (point) => F([...point])[0],
    conjugate: (point) => F([...point])[1],
    gradient(point) {
      const [, , re, im] = along(point, [1, 0], 2);
      return [re, -im];
    },
    /** The first `order` complex Taylor coefficients of F along a unit vector. */
    along,
  };
}
