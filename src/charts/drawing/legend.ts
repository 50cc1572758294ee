import { type Layout, type Line, line, type Span, span, spansWidth } from "../../text/line.ts";
import { truncate } from "../../text/wrap.ts";
import { blank, gutter, seriesStyle, within } from "./cells.ts";

const MARKERS = { unicode: "●■▲◆○□△◇▼×▽+", ascii: "*ox+#@%&=$^v" };

/** The shape that tells a series apart without colour. */
export function markerOf(index: number, { ascii }: Layout): string {
  const markers = ascii ? MARKERS.ascii : MARKERS.unicode;
  return markers.charAt(index % markers.length);
}

/** Each name after its series' marker, as many to a row as fit after `margin` cells. */
export function drawLegend(names: readonly string[], margin: number, full: Layout): Line[] {
  const layout = within(full, full.width - margin);
  const gap = blank(gutter(layout) + 1);
  const rows: Span[][] = [];
  for (const [index, name] of names.entries()) {
    const entry = truncate([span(markerOf(index, layout), seriesStyle(index)), span(` ${name}`)], layout);
    const row = rows.at(-1);
    if (row && spansWidth([...row, gap, ...entry]) <= layout.width) row.push(gap, ...entry);
    else rows.push([...entry]);
  }
  return rows.map((row) => line(blank(margin), ...row));
}
