import type { Piece } from "../text/line.ts";
import { revealControls } from "../text/sanitize.ts";
import { wrapText } from "../text/wrap.ts";

type Hunk = { oldStart: number; newStart: number; lines: string[] };

export function diffPieces(diff: { path: string; hunks: Hunk[] }): Piece[] {
  return diff.hunks.map((hunk) => ({ lines: ({ width }) => wrapText(revealControls(hunk.lines.join("\n")), width) }));
}
