// Each of these gives NaN when a value is NaN, so a comparison with a bound fails.

export function largest(values) {
  let most = 0;
  for (const value of values) most = Math.max(most, Math.abs(value));
  return most;
}

export function largestError(actual, expected) {
  if (actual.length !== expected.length) throw new Error(`${actual.length} values, not ${expected.length}`);
  return largest(Array.from(actual, (value, i) => value - expected[i]));
}

export function relativeError(actual, expected) {
  return largestError(actual, expected) / (largest(expected) || 1);
}

/** The slope of the least-squares line through log error against log distance. */
export function fittedOrder(distances, errors) {
  const x = Array.from(distances, Math.log);
  const y = Array.from(errors, (error) => Math.log(Math.abs(error)));
  const mean = x.reduce((a, b) => a + b) / x.length;
  return x.reduce((sum, xi, i) => sum + (xi - mean) * y[i], 0) / x.reduce((sum, xi) => sum + (xi - mean) ** 2, 0);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function range(count, make = (i) => i) {
  return Array.from({ length: count }, (_, i) => make(i));
}

/** The error that `call` throws. */
export function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}
