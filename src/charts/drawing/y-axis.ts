import { clamp } from "./cells.ts";
import { EXACT_DIGITS, inFull, inShort, roundTo, withEqualDecimals } from "./numbers.ts";

const ROUND_STEPS = [1, 2, 2.5, 5, 10, 20];
/** An axis starts at zero when its lowest value is within this share of its highest. */
const NEAR_ZERO = 0.25;
/** Values that differ by less than this share of their size count as equal. */
const RESOLUTION = 1e-13;
/** Ticks from this size up are written short where that is shorter: 20k, not 20,000. */
const SHORTEN_FROM = 10_000;

/** Where `value` lies from `low` (0) to `high` (1). Halving keeps the distance between any two doubles finite. */
export function shareOf(value: number, low: number, high: number): number {
  const range = high / 2 - low / 2;
  return range === 0 ? 0.5 : clamp((value / 2 - low / 2) / range, 0, 1);
}

function extentOf(values: readonly number[]): [low: number, high: number] {
  const low = Math.min(...values);
  const high = Math.max(...values);
  if (low === 0 && high === 0) return [0, 1];
  const isFlat = high - low <= Math.abs(high) * RESOLUTION;
  if (low > 0 && (isFlat || low < high * NEAR_ZERO)) return [0, high];
  if (high < 0 && (isFlat || high > low * NEAR_ZERO)) return [low, 0];
  return [low, high];
}

/** Round values that enclose all of `values`, highest first, at most `mostSteps` steps apart. */
export function roundTicks(values: readonly number[], mostSteps: number): number[] {
  const [low, high] = extentOf(values);
  const exponent = Math.floor(Math.log10(high / mostSteps - low / mostSteps));
  for (const multiple of ROUND_STEPS) {
    const step = Number(`${multiple}e${exponent}`);
    const top = Math.ceil(roundTo(EXACT_DIGITS, high / step));
    const steps = top - Math.floor(roundTo(EXACT_DIGITS, low / step));
    const halvesWholes = !Number.isInteger(step) && step > 1;
    if (!(steps >= 1 && steps <= mostSteps) || halvesWholes) continue;
    const ticks = Array.from({ length: steps + 1 }, (_, index) => roundTo(EXACT_DIGITS, (top - index) * step));
    if (ticks.every(Number.isFinite)) return ticks;
  }
  // At the very ends of what a double can hold, no round value lies beyond the data.
  return [high, low];
}

/** Ways to write the ticks, best first. Only the last, for want of room, rounds them. */
export function tickSpellings(ticks: readonly number[]): string[][] {
  const full = withEqualDecimals(ticks.map((tick) => inFull(tick)));
  const short = ticks.map((tick) => inShort(tick, EXACT_DIGITS));
  const isLarge = ticks.some((tick) => Math.abs(tick) >= SHORTEN_FROM);
  const exact = isLarge && short.join("").length < full.join("").length ? [short] : [full, short];
  return [...exact, ticks.map((tick) => inShort(tick))];
}
