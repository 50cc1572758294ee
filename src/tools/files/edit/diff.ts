import type { DiffDisplay } from "../../display.ts";

/** Text with line feeds for its line endings. */
export const withLineFeeds = (text: string): string => text.replaceAll("\r\n", "\n");

export function diffOf(path: string, before: string, after: string): DiffDisplay {
  const hunks = Bun.diff.hunks(before, after).map(({ oldStart, newStart, lines }) => ({
    oldStart,
    newStart,
    // This drops "\ No newline at end of file", which is a remark and not a line.
    lines: lines.filter((line) => !line.startsWith("\\")),
  }));
  const lines = hunks.flatMap((hunk) => hunk.lines);
  const count = (sign: string): number => lines.filter((line) => line.startsWith(sign)).length;
  return { type: "diff", path, hunks, added: count("+"), removed: count("-") };
}
