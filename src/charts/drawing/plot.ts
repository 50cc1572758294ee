import type { Layout } from "../../text/line.ts";
import type { Track } from "../align.ts";
import { Canvas, DOTS_ACROSS, DOTS_DOWN, type Dot } from "./canvas.ts";
import { seriesStyle } from "./cells.ts";
import { markerOf } from "./legend.ts";
import { shareOf, type YAxis } from "./y-axis.ts";

/** Markers any closer than this many cells would hide the line between them. */
const MARKER_SPACING = 6;

/** A series on the canvas. A gap is `undefined`. */
type Path = (Dot | undefined)[];

function heightOf({ ticks, rowsATick }: YAxis): number {
  return (ticks.length - 1) * rowsATick + 1;
}

/** The row of a value, with its fraction. */
export function rowOf(value: number, axis: YAxis): number {
  return (1 - shareOf(value, axis.ticks.at(-1) ?? 0, axis.ticks[0] ?? 0)) * (heightOf(axis) - 1);
}

function pathOf({ values }: Track, columns: readonly number[], axis: YAxis): Path {
  return values.map((value, index) => {
    if (value === undefined) return undefined;
    // A tick stands at the middle of its row, between the second dot and the third.
    const y = Math.floor((rowOf(value, axis) + 0.5) * DOTS_DOWN);
    return { x: Math.floor((columns[index] ?? 0) * DOTS_ACROSS), y };
  });
}

/** The points to mark: all that end a stretch of line, and between them those that are `spacing` cells apart. */
function markedDots(path: Path, spacing: number): Dot[] {
  const marked: Dot[] = [];
  for (const [index, dot] of path.entries()) {
    if (!dot) continue;
    const isEnd = !path[index - 1] || !path[index + 1];
    if (isEnd || dot.x - (marked.at(-1)?.x ?? 0) >= spacing * DOTS_ACROSS) marked.push(dot);
  }
  return marked;
}

/** The series as lines with markers, broken at their gaps. `columns` place the labels, in cells with their fractions. */
export function plot(tracks: readonly Track[], columns: readonly number[], axis: YAxis, layout: Layout): Canvas {
  const canvas = new Canvas(layout.width, heightOf(axis), layout.ascii);
  const paths = tracks.map((track, series) => ({ path: pathOf(track, columns, axis), style: seriesStyle(series) }));
  for (const { path, style } of paths) {
    for (const [index, dot] of path.entries()) {
      if (dot) canvas.stroke(path[index - 1] ?? dot, dot, style);
    }
  }
  const isCrowded = (columns.length - 1) * MARKER_SPACING > layout.width;
  const crowdedSpacing = tracks.length === 1 ? Infinity : 2 * MARKER_SPACING;
  for (const [series, { path, style }] of paths.entries()) {
    const marker = markerOf(series, layout);
    for (const dot of markedDots(path, isCrowded ? crowdedSpacing : 0)) canvas.mark(dot, marker, style);
  }
  return canvas;
}
