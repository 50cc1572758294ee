import { type Layout, type Line, line, type Span, span, spansWidth } from "../../text/line.ts";
import { truncate } from "../../text/wrap.ts";

const LEAST_GAP = 2;

/** One row with text at both ends. Where they do not both fit, the left gives way. */
export function spread(left: readonly Span[], right: readonly Span[], layout: Layout): Line {
  const fittedRight = truncate(right, layout);
  const room = layout.width - spansWidth(fittedRight);
  if (room === layout.width) return line(...truncate(left, layout));
  const fittedLeft = truncate(left, { ...layout, width: Math.max(0, room - LEAST_GAP) });
  return line(...fittedLeft, span(" ".repeat(room - spansWidth(fittedLeft))), ...fittedRight);
}
