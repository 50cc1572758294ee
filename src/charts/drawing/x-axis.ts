import { type Layout, span, spansText } from "../../text/line.ts";
import { textWidth } from "../../text/width.ts";
import { truncate } from "../../text/wrap.ts";
import { readTimes } from "../time.ts";
import { clamp, gutter } from "./cells.ts";
import { shareOf } from "./y-axis.ts";

const LONGEST_LABEL = 24;
/** Once labels are being left out, those that stay get this many gutters between them. */
const SPARSE_GUTTERS = 2;

/** A label under the axis: the column that it points at, and the column where its text starts. */
export type XLabel = { text: string; column: number; start: number };

function runsOneWay(places: readonly number[]): boolean {
  const directions = new Set(places.slice(1).map((place, index) => Math.sign(place - (places[index] ?? place))));
  return directions.size === 1 && (directions.has(1) || directions.has(-1));
}

/**
 * Where each label lies along the axis, from 0 to 1. Dates are spaced by time, so that a missing year shows, and so
 * are the numbers of a thinned line, whose points no longer come at even steps. Other labels are spaced evenly.
 */
export function spread(labels: readonly string[], isThinned: boolean): number[] {
  const measured = readTimes(labels) ?? (isThinned ? labels.map(Number) : []);
  const places = runsOneWay(measured) ? measured : [...labels.keys()];
  return places.map((place) => shareOf(place, places[0] ?? 0, places.at(-1) ?? 0));
}

function endOf({ start, text }: XLabel): number {
  return start + textWidth(text);
}

function areApart(labels: readonly XLabel[], gap: number): boolean {
  return labels.every((label, index) => endOf(label) + gap <= (labels[index + 1]?.start ?? Infinity));
}

/** The labels nearest to `count` even steps from the first to the last. */
function evenlyChosen(labels: readonly XLabel[], count: number): XLabel[] {
  const first = labels[0]?.column ?? 0;
  const last = labels.at(-1)?.column ?? 0;
  return Array.from({ length: count }, (_, index) => {
    const distance = ({ column }: XLabel): number => Math.abs(column - first - ((last - first) * index) / (count - 1));
    const nearest = labels.reduce((best, label) => (distance(label) < distance(best) ? label : best));
    return index === count - 1 ? (labels.at(-1) ?? nearest) : nearest;
  });
}

/** Selections of labels from the fullest to the sparsest. Evenly spaced points are labelled at a steady stride. */
function* selections(labels: readonly XLabel[], width: number): Generator<XLabel[]> {
  const steps = labels.slice(1).map(({ column }, index) => column - (labels[index]?.column ?? 0));
  const isEven = Math.max(...steps) - Math.min(...steps) <= 1;
  if (isEven) {
    for (let stride = 2; stride < labels.length / 2; stride++) yield labels.filter((_, index) => index % stride === 0);
  }
  const most = isEven ? 3 : Math.min(labels.length, Math.ceil(width / SPARSE_GUTTERS));
  for (let count = most; count >= 2; count--) yield evenlyChosen(labels, count);
}

/** As many labels as fit in `layout.width` without touching, each centred on its column where the edges allow. */
export function placeLabels(labels: readonly string[], columns: readonly number[], layout: Layout): XLabel[] {
  const longest = Math.min(LONGEST_LABEL, Math.floor((layout.width - 1) / Math.min(labels.length, 2)));
  const all = labels.map((label, index) => {
    const text = spansText(truncate([span(label)], { ...layout, width: longest }));
    const column = columns[index] ?? 0;
    const start = clamp(column - Math.floor(textWidth(text) / 2), 0, layout.width - textWidth(text));
    return { text, column, start };
  });
  if (areApart(all, gutter(layout))) return all;
  for (const chosen of selections(all, layout.width)) {
    if (areApart(chosen, chosen.length > 2 ? gutter(layout) * SPARSE_GUTTERS : 1)) return chosen;
  }
  return all.slice(-1);
}

export function labelRow(labels: readonly XLabel[]): string {
  return labels.reduce((row, { start, text }) => row + " ".repeat(Math.max(start - textWidth(row), 0)) + text, "");
}
