import {
  indent,
  type Layout,
  type Line,
  NO_MARGIN,
  type Span,
  sliceSpans,
  span,
  spansText,
  spansWidth,
} from "../../text/line.ts";
import { MUTED } from "../../text/style.ts";
import { fittingLength, graphemes } from "../../text/width.ts";

/** A row gives up at most this share of its length to break between words. */
const RAGGED_SHARE = 0.25;
/** No cell holds more code units than this, so a row is measured without the rest of its line. */
const LONGEST_CELL = 16;
/** The best places to break come first: after a space, then after punctuation. */
const BREAKS = [/^.* (?=[^\p{M}\p{Cf}])/u, /^.*[,;:./\\|&=?([{<_-](?=[\p{L}\d"'])/u];

/** The length of the row that starts `text`. It is never zero. */
function rowLength(text: string, width: number): number {
  const full = fittingLength(text, width) || (graphemes(text)[0] ?? text).length;
  if (full === text.length) return full;
  const earliest = full - Math.floor(full * RAGGED_SHARE) - 1;
  const edge = text.slice(earliest, full + 1);
  const [kept] = BREAKS.flatMap((form) => form.exec(edge) ?? []);
  return kept ? earliest + kept.length : full;
}

/** Unlike prose, code keeps every space at a break, so that none is hidden. */
function wrapCode(spans: readonly Span[], width: number): Line[] {
  if (spansWidth(spans) <= width) return [{ margin: NO_MARGIN, spans }];
  const text = spansText(spans);
  const rows: Line[] = [];
  for (let start = 0; start < text.length; ) {
    const end = start + rowLength(text.slice(start, start + (width + 1) * LONGEST_CELL), width);
    rows.push({ margin: NO_MARGIN, spans: sliceSpans(spans, start, end), joiner: start > 0 ? "" : undefined });
    start = end;
  }
  return rows;
}

/** Wraps a line of code behind a gutter at least two cells wide, which marks the rows that only continue it. */
export function codeLines(spans: readonly Span[], gutter: readonly Span[], layout: Layout, joiner?: string): Line[] {
  const gutterWidth = spansWidth(gutter);
  const rows = wrapCode(spans, Math.max(layout.width - gutterWidth, 1));
  const continued = [span((layout.ascii ? "> " : "↪ ").padStart(gutterWidth), MUTED)];
  return indent(rows, joiner === undefined ? gutter : continued, continued);
}

/** Makes the first of some lines continue the line above them, when there is a joiner. */
export function joined(lines: readonly Line[], joiner: string | undefined): readonly Line[] {
  const [first] = lines;
  return first && joiner !== undefined ? lines.with(0, { ...first, joiner }) : lines;
}
