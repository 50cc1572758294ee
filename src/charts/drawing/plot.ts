import type { Layout } from "../../text/line.ts";
import type { Track } from "../align.ts";
import { Canvas, DOTS_ACROSS, DOTS_DOWN, type Dot } from "./canvas.ts";
import { seriesStyle } from "./cells.ts";
import { markerOf } from "./legend.ts";
import { heightOf, rowOf, type YAxis } from "./y-axis.ts";

/** Markers any closer than this many cells would crowd their line. */
const MARKER_SPACING = 12;

/** A series on the canvas. A gap is `undefined`. */
type Path = (Dot | undefined)[];

function pathOf({ values }: Track, columns: readonly number[], axis: YAxis): Path {
  return values.map((value, index) => {
    if (value === undefined) return undefined;
    // A tick stands at the middle of its row, between the second dot and the third.
    const y = Math.floor((rowOf(value, axis) + 0.5) * DOTS_DOWN);
    return { x: Math.floor((columns[index] ?? 0) * DOTS_ACROSS), y };
  });
}

/** The points that start or end a stretch of line. */
function endsOf(path: Path): Dot[] {
  return path.flatMap((dot, index) => (dot && !(path[index - 1] && path[index + 1]) ? [dot] : []));
}

/** A marker stands in the middle of its cell, so it sits on the line only where the line runs through there. */
function isMidCell({ y }: Dot): boolean {
  const row = y % DOTS_DOWN;
  return row > 0 && row < DOTS_DOWN - 1;
}

/** The ends of a line, and the few points between them where a marker helps to tell it from its `rivals`. */
function markedDots(path: Path, rivals: readonly Path[]): Dot[] {
  const marked = endsOf(path);
  if (rivals.length === 0) return marked;
  for (const [index, dot] of path.entries()) {
    if (!dot || !isMidCell(dot)) continue;
    const isClear = rivals.every((rival) => Math.abs((rival[index]?.y ?? Infinity) - dot.y) >= DOTS_DOWN);
    const isApart = marked.every(({ x }) => Math.abs(x - dot.x) >= MARKER_SPACING * DOTS_ACROSS);
    if (isClear && isApart) marked.push(dot);
  }
  return marked;
}

/** The series as lines with markers, broken at their gaps. `columns` place the labels, in cells with their fractions. */
export function plot(tracks: readonly Track[], columns: readonly number[], axis: YAxis, layout: Layout): Canvas {
  const canvas = new Canvas(layout.width, heightOf(axis), layout.ascii);
  const paths = tracks.map((track) => pathOf(track, columns, axis));
  for (const [series, path] of paths.entries()) {
    const style = seriesStyle(series);
    for (const [index, dot] of path.entries()) {
      if (dot) canvas.stroke(path[index - 1] ?? dot, dot, style);
    }
    for (const dot of markedDots(path, paths.toSpliced(series, 1))) canvas.mark(dot, markerOf(series, layout), style);
  }
  return canvas;
}
