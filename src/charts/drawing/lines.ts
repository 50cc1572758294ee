import { type Layout, type Line, line, span } from "../../text/line.ts";
import { MUTED } from "../../text/style.ts";
import { alignSeries, type Track } from "../align.ts";
import type { VisualizationDisplay } from "../display.ts";
import { Canvas, DOTS_ACROSS, DOTS_DOWN, type Dot } from "./canvas.ts";
import { alignRight, blank, clamp, seriesStyle, widest } from "./cells.ts";
import { drawLegend, markerOf } from "./legend.ts";
import { fitFigures, heading } from "./numbers.ts";
import { labelRow, placeLabels, spread } from "./x-axis.ts";
import { roundTicks, shareOf, tickSpellings } from "./y-axis.ts";

const WIDEST_PLOT = 120;
const WIDEST_STEP = 24;
const FEWEST_ROWS = 6;
const MOST_ROWS = 15;
const COLUMNS_A_ROW = 6;
const MOST_TICK_STEPS = 6;
const TICK_SHARE = 0.4;
/** Markers any closer than this many cells would hide the line between them. */
const MARKER_SPACING = 5;

const FRAMES = {
  unicode: { side: "│", yTick: "┤", corner: "└", base: "─", xTick: "┬", zero: "┈" },
  ascii: { side: "|", yTick: "+", corner: "+", base: "-", xTick: "+", zero: "." },
};

/** A series on the canvas. A gap is `undefined`. */
type Path = (Dot | undefined)[];

function pathOf({ values }: Track, xs: readonly number[], ticks: readonly number[], canvas: Canvas): Path {
  return values.map((value, index) => {
    if (value === undefined) return undefined;
    const depth = 1 - shareOf(value, ticks.at(-1) ?? 0, ticks[0] ?? 0);
    // A tick stands at the middle of its row, between the second dot and the third.
    return { x: xs[index] ?? 0, y: Math.round((depth * (canvas.height - 1) + 0.5) * DOTS_DOWN - 0.5) };
  });
}

/** The points to mark: all that stand alone or end a stretch of line, and between them as many as have room. */
function markedDots(path: Path, spacing: number): Dot[] {
  const marked: Dot[] = [];
  for (const [index, dot] of path.entries()) {
    if (!dot) continue;
    const isEnd = !path[index - 1] || !path[index + 1];
    if (isEnd || dot.x - (marked.at(-1)?.x ?? 0) >= spacing * DOTS_ACROSS) marked.push(dot);
  }
  return marked;
}

function plot(paths: readonly Path[], canvas: Canvas, layout: Layout): void {
  const styles = paths.map((_, series) => seriesStyle(series));
  for (const [series, path] of paths.entries()) {
    for (const [index, dot] of path.entries()) {
      if (dot) canvas.stroke(path[index - 1] ?? dot, dot, styles[series] ?? MUTED);
    }
  }
  for (const [series, path] of paths.entries()) {
    const isCrowded = path.length * MARKER_SPACING > canvas.width;
    const spacing = paths.length === 1 && isCrowded ? Infinity : MARKER_SPACING;
    for (const dot of markedDots(path, spacing)) canvas.mark(dot, markerOf(series, layout), styles[series] ?? MUTED);
  }
}

export function drawLines(display: VisualizationDisplay, layout: Layout): Line[] {
  const frame = layout.ascii ? FRAMES.ascii : FRAMES.unicode;
  const within = (width: number): Layout => ({ ...layout, width });
  const { labels, tracks } = alignSeries(display.series);
  const values = display.series.flatMap(({ points }) => points.map(({ value }) => value));
  const rows = clamp(
    Math.floor(Math.min(layout.width, labels.length * WIDEST_STEP) / COLUMNS_A_ROW),
    FEWEST_ROWS,
    MOST_ROWS,
  );
  const ticks = roundTicks(values, Math.min(Math.floor(rows / 2), MOST_TICK_STEPS));
  const rowsATick = Math.floor(rows / (ticks.length - 1));
  const figures = fitFigures(tickSpellings(ticks), display.unit, within(layout.width * TICK_SHARE));
  const margin = widest(figures.texts) + 1;
  const width = clamp(layout.width - margin - 1, 1, Math.min(WIDEST_PLOT, labels.length * WIDEST_STEP));
  const canvas = new Canvas(width, rowsATick * (ticks.length - 1) + 1, layout.ascii);
  const xs = spread(labels, display.meta.truncated).map((share) => Math.round(share * (width * DOTS_ACROSS - 1)));
  plot(
    tracks.map((track) => pathOf(track, xs, ticks, canvas)),
    canvas,
    layout,
  );
  const plotRows = Array.from({ length: canvas.height }, (_, row) => {
    const tick = figures.texts[row / rowsATick];
    const isZero = ticks[row / rowsATick] === 0 && row < canvas.height - 1;
    return line(
      ...alignRight(span(tick ?? "", MUTED), within(margin - 1)),
      span(` ${tick ? frame.yTick : frame.side}`, MUTED),
      ...canvas.spans(row, isZero ? span(frame.zero, MUTED) : blank(1)),
    );
  });
  const placed = placeLabels(
    labels,
    xs.map((x) => margin + 1 + Math.floor(x / DOTS_ACROSS)),
    within(margin + 1 + width),
  );
  const base = Array.from({ length: width }, (_, x) =>
    placed.some(({ column }) => column === margin + 1 + x) ? frame.xTick : frame.base,
  );
  const measure = heading(display.yLabel, figures.unit);
  return [
    ...(measure ? [line(span(measure, MUTED))] : []),
    ...plotRows,
    line(blank(margin), span(frame.corner + base.join(""), MUTED)),
    line(span(labelRow(placed), MUTED)),
    ...drawLegend(
      tracks.map(({ name }) => name),
      layout,
    ),
  ];
}
