import { plural } from "../text/format.ts";
import type { Chart } from "./build.ts";
import type { Point, Series } from "./display.ts";

const PREVIEW_POINTS = 10;

function describePoint({ label, value }: Point): string {
  return `${JSON.stringify(label)}: ${value}`;
}

function describeSeries({ name, points }: Series): string {
  const preview = points.map(describePoint);
  const hidden = points.length - PREVIEW_POINTS;
  if (hidden <= 0) return `${JSON.stringify(name)}: {${preview.join(", ")}}`;
  preview.splice(PREVIEW_POINTS / 2, hidden, `... ${hidden} more ...`);
  const lowest = points.reduce((best, point) => (point.value < best.value ? point : best));
  const highest = points.reduce((best, point) => (point.value > best.value ? point : best));
  const extremes = `lowest shown ${describePoint(lowest)}; highest shown ${describePoint(highest)}`;
  return `${JSON.stringify(name)}: {${preview.join(", ")}}; ${extremes}`;
}

/** What a model needs to talk about a chart that it cannot see. */
export function summarize({ display, notes }: Chart): string {
  const { chartType, title, unit, series } = display;
  const kind = chartType === "table" ? "table" : `${chartType} chart`;
  const points = series.reduce((sum, each) => sum + each.points.length, 0);
  const facts = [
    title && JSON.stringify(title),
    `${series.length} series`,
    plural(points, "point"),
    unit && `in ${unit}`,
  ];
  return [
    `The user now sees the ${kind}: ${facts.filter(Boolean).join(", ")}. There is no need to draw or list it again.`,
    ...series.map(describeSeries),
    ...notes,
  ].join("\n");
}
