import { type Grid, isGap, type Track } from "./align.ts";

/** Small enough to decide only between points that are otherwise as telling as each other. */
const PULL_TO_MIDDLE = 1e-9;
/** Above any point's score: a series' best point, the ends of a series, and the ends of the chart. */
const RANK = { seriesBest: 10, seriesEnd: 20, first: 30, last: 40 };

type Values = Track["values"];
type Bucket = { start: number; end: number };
type Scored = { row: number; score: number };

/** The rows with the highest scores, in their own order. Of equal scores the earlier wins. Linear in `count`. */
export function bestRows(count: number, limit: number, scoreOf: (row: number) => number): number[] {
  const best = (rows: number[]): number[] => rows.sort((a, b) => scoreOf(b) - scoreOf(a)).slice(0, limit);
  let kept: number[] = [];
  for (let row = 0; row < count; row++) {
    kept.push(row);
    if (kept.length >= 2 * limit) kept = best(kept);
  }
  return best(kept).sort((a, b) => a - b);
}

/** The first row, `count` even buckets of the rows between, and the last row. */
function bucketsOf(rows: number, count: number): Bucket[] {
  const edge = (index: number): number => 1 + Math.floor((index * (rows - 2)) / count);
  const inner = Array.from({ length: count }, (_, index) => ({ start: edge(index), end: edge(index + 1) }));
  return [{ start: 0, end: 1 }, ...inner, { start: rows - 1, end: rows }];
}

/** The values from 0 to 1, so that series of any size compete fairly. */
function normalized(values: Values): Values {
  const low = values.reduce<number>((least, value) => Math.min(least, value ?? least), Infinity) / 2;
  const high = values.reduce<number>((most, value) => Math.max(most, value ?? most), -Infinity) / 2;
  return values.map((value) => (value === undefined ? undefined : (value / 2 - low) / (high - low || 1)));
}

function centreOf(values: Values, { start, end }: Bucket): { row: number; mean: number } | undefined {
  const present = values.slice(start, end).filter((value) => value !== undefined);
  if (present.length === 0) return undefined;
  return { row: (start + end - 1) / 2, mean: present.reduce((sum, value) => sum + value) / present.length };
}

/** In each bucket, the point that lies furthest from the straight line between the buckets on either side. */
function mostTelling(values: Values, buckets: readonly Bucket[]): (Scored | undefined)[] {
  const centres = buckets.map((bucket) => centreOf(values, bucket));
  return buckets.map(({ start, end }, index) => {
    const own = centres[index];
    if (!own) return undefined;
    const before = centres[index - 1] ?? own;
    const after = centres[index + 1] ?? own;
    const slope = (after.mean - before.mean) / (after.row - before.row || 1);
    let best: Scored | undefined;
    for (let row = start; row < end; row++) {
      const value = values[row];
      if (value === undefined) continue;
      const surprise = Math.abs(value - before.mean - slope * (row - before.row));
      const score = surprise - (PULL_TO_MIDDLE * Math.abs(row - own.row)) / (end - start);
      if (!best || score > best.score) best = { row, score };
    }
    return best;
  });
}

function highest(points: readonly (Scored | undefined)[]): Scored[] {
  return points
    .filter((point) => point !== undefined)
    .sort((a, b) => b.score - a.score)
    .slice(0, 1);
}

/**
 * The rows that a line keeps: its ends, and the most telling row of each bucket. Series share their rows, so where two
 * have a spike in one bucket, the second takes the place of the dullest row elsewhere. A bucket without a value
 * keeps one of its gaps, so that the line still breaks there.
 */
export function tellingRows(grid: Grid, limit: number): number[] {
  const { labels, tracks } = grid;
  const buckets = bucketsOf(labels.length, Math.max(limit - 2, 0));
  const picks = tracks.map(({ values }) => mostTelling(normalized(values), buckets).slice(1, -1));
  const isPresent = (value: number | undefined): boolean => value !== undefined;
  const candidates = [
    { row: labels.findLastIndex((_, row) => !isGap(grid, row)), score: RANK.last },
    { row: labels.findIndex((_, row) => !isGap(grid, row)), score: RANK.first },
    ...tracks
      .flatMap(({ values }) => [values.findIndex(isPresent), values.findLastIndex(isPresent)])
      .map((row) => ({ row, score: RANK.seriesEnd })),
    ...picks.flatMap(highest).map(({ row, score }) => ({ row, score: RANK.seriesBest + score })),
    ...buckets
      .slice(1, -1)
      .map(({ start }, index) => highest(picks.map((points) => points[index]))[0] ?? { row: start, score: 0 }),
  ];
  const ranked = new Set(candidates.sort((a, b) => b.score - a.score).map(({ row }) => row));
  return [...ranked].slice(0, limit).sort((a, b) => a - b);
}
