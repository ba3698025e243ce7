const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

/**
 * About four significant digits, as in model/words.py.
 * @param {number} value
 */
export function number(value) {
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return value.toExponential(2);
  return size >= 1000 ? WHOLE.format(value) : String(Number(value.toPrecision(4)));
}

/** A gain or a loss: +12, −3. @param {number} value */
export const signed = (value) => (value < 0 ? "−" : "+") + number(Math.abs(value));

/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** "1 node", "1,200 nodes". @type {(amount: number, noun: string) => string} */
export const counted = (amount, noun) =>
  `${WHOLE.format(amount)} ${noun}${amount === 1 ? "" : "s"}`;

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

/**
 * The index of the last entry that is at most `value`, or -1.
 * @param {ArrayLike<number>} sorted
 * @param {number} value
 */
export function lastUpTo(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/**
 * @param {ArrayLike<number>} xs sorted
 * @param {ArrayLike<number>} ys
 * @param {number} x
 */
export function interpolate(xs, ys, x) {
  const i = Math.max(0, lastUpTo(xs, x));
  if (i === xs.length - 1) return ys[i];
  return ys[i] + ((ys[i + 1] - ys[i]) * (x - xs[i])) / (xs[i + 1] - xs[i]);
}
