import { formatInteger } from "../text/format.ts";
import { sanitize } from "../text/sanitize.ts";
import { alignSeries, type Grid, isGap, rowsOf, seriesOf } from "./align.ts";
import { readGrid } from "./data/read.ts";
import type { ReadOptions } from "./data/table.ts";
import type { Series, VisualizationDisplay } from "./display.ts";
import { ChartError, quote, quoteAll } from "./error.ts";
import { DEFAULT_POINTS, MOST_POINTS, MOST_SERIES } from "./limits.ts";
import { bestRows, tellingRows } from "./thin.ts";
import { readTimes } from "./time.ts";

const LONGEST_TEXT = 300;

type Captions = Pick<VisualizationDisplay, "title" | "subtitle" | "xLabel" | "yLabel" | "unit">;

export type ChartOptions = Captions &
  Pick<VisualizationDisplay, "chartType"> & { sort?: "none" | "asc" | "desc"; maxPoints?: number; ascii: boolean };

/** `notes` say what was assumed or left out on the way from the data to the display. */
export type Chart = { display: VisualizationDisplay; notes: string[] };

function tidy(text: string): string {
  return sanitize(text).trim().slice(0, LONGEST_TEXT).toWellFormed().normalize().replace(/\s+/g, " ");
}

function captionsOf({ title, subtitle, xLabel, yLabel, unit }: Captions): Captions {
  const entries = Object.entries({ title, subtitle, xLabel, yLabel, unit });
  return Object.fromEntries(entries.flatMap(([key, text]) => (text?.trim() ? [[key, tidy(text)]] : [])));
}

function checkSeriesCount(names: readonly string[], { chartType }: ChartOptions): void {
  if (chartType !== "line" && names.length > 1) {
    throw new ChartError(
      `A ${chartType} chart takes one series, not ${names.length} (${quoteAll(names)}). ` +
        `Draw a line chart, or one ${chartType} chart for each series.`,
    );
  }
  if (names.length > MOST_SERIES) {
    throw new ChartError(
      `A line chart takes up to ${MOST_SERIES} series, not ${names.length}. Split them over charts.`,
    );
  }
}

/** The rows to show, in the data's order, and when that is not all of them, the rule that chose them. */
function keptRows(
  grid: Grid,
  { chartType, sort = "none", maxPoints }: ChartOptions,
): { rows: number[]; rule?: string } {
  const limit = Math.min(Math.floor(maxPoints ?? DEFAULT_POINTS), MOST_POINTS);
  const count = grid.labels.length;
  if (count <= limit) return { rows: [...grid.labels.keys()] };
  if (chartType === "line") return { rows: tellingRows(grid, limit), rule: "most telling" };
  const times = sort === "none" ? readTimes(grid.labels) : undefined;
  const values = grid.tracks[0]?.values ?? [];
  const scoreOf = (row: number): number => {
    const value = values[row];
    return value === undefined ? -Number.MAX_VALUE : (times?.[row] ?? Math.abs(value));
  };
  return { rows: bestRows(count, limit, scoreOf), rule: times ? "latest" : "largest" };
}

/** Bars and table rows in the order asked for, with any gaps last. */
function sorted(grid: Grid, rows: readonly number[], { chartType, sort = "none" }: ChartOptions): readonly number[] {
  if (chartType === "line" || sort === "none") return rows;
  const direction = sort === "asc" ? 1 : -1;
  const valueAt = (row: number): number => grid.tracks[0]?.values[row] ?? direction * Number.MAX_VALUE;
  return rows.toSorted((a, b) => direction * (valueAt(a) - valueAt(b)));
}

/** Series are lined up by label, so where one has a gap, a label that repeats needs a number to stay in its place. */
function numberRepeats(labels: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return labels.map((label) => {
    const count = (counts.get(label) ?? 0) + 1;
    counts.set(label, count);
    return count === 1 ? label : `${label} (${count})`;
  });
}

function tidied({ labels, tracks }: Grid): Grid {
  const hasGaps = tracks.some(({ values }) => values.includes(undefined));
  return {
    labels: hasGaps ? numberRepeats(labels.map(tidy)) : labels.map(tidy),
    tracks: tracks.map(({ name, values }) => ({ name: tidy(name), values })),
  };
}

function chartGrid(grid: Grid, options: ChartOptions, notes: string[]): Chart {
  const { rows, rule } = keptRows(grid, options);
  const kept = tidied(rowsOf(grid, sorted(grid, rows, options)));
  const gaps = kept.labels.filter((_, row) => isGap(kept, row));
  if (gaps.length > 0) notes.push(`There is no value for ${quoteAll(gaps)}.`);
  const repeated = kept.labels.find((label, index) => kept.labels.indexOf(label) < index);
  if (repeated !== undefined) notes.push(`Labels such as ${quote(repeated)} repeat; their values are not added up.`);
  if (rule) notes.push(`Kept the ${rule} ${rows.length} of ${formatInteger(grid.labels.length)} points.`);
  const display: VisualizationDisplay = {
    type: "visualization",
    chartType: options.chartType,
    ...captionsOf(options),
    series: seriesOf(kept),
    ...(gaps.length > 0 && { labels: kept.labels }),
    meta: {
      truncated: rule !== undefined,
      originalPointCount: grid.labels.length,
      fallbackMode: options.ascii ? "ascii" : "unicode",
    },
  };
  return { display, notes };
}

export function chartSeries(series: readonly Series[], options: ChartOptions): Chart {
  const names = series.map(({ name }) => name);
  checkSeriesCount(names, options);
  const empty = series.find(({ points }) => points.length === 0);
  if (empty) throw new ChartError(`The series ${quote(empty.name)} has no points. Give it some, or leave it out.`);
  return chartGrid(alignSeries(series), options, []);
}

/** Charts CSV-like text, JSON, JSON Lines or a Markdown table, given as text or as the bytes of a file. */
export function chartData(source: string | Uint8Array, options: ChartOptions & ReadOptions): Chart {
  const notes: string[] = [];
  const mostSeries = options.chartType === "line" ? MOST_SERIES : 1;
  const { grid, labelName, unit } = readGrid(source, { ...options, mostSeries, notes });
  const names = grid.tracks.map(({ name }) => name);
  checkSeriesCount(names, options);
  return chartGrid(grid, { ...options, xLabel: options.xLabel ?? labelName, unit: options.unit ?? unit }, notes);
}
