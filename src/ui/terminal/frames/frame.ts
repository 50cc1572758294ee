import type { Line } from "../../../text/line.ts";

/** A line as the output that replaces a whole row, given a cursor at the row's start. */
export type Row = { readonly output: string; readonly width: number; readonly overflowed: boolean };

type Caret = { readonly x: number; readonly y: number };

/** Rows `top` up to, but not including, `bottom`. */
export type RowRange = { readonly top: number; readonly bottom: number };

/** Some rows of the screen, and where among them the text cursor stands. */
export type Panel = { readonly lines: readonly Line[]; readonly caret?: Caret };

/** Everything on the screen at one moment. */
export type Frame = Panel & {
  /** The rows that move together when the reader scrolls. */
  readonly scrolling?: RowRange;
  /** The scrollbar's thumb, in the last column. */
  readonly thumb?: RowRange;
};

/** What painting a frame took. */
export type Paint = {
  readonly output: string;
  readonly rowsRepainted: number;
  /** The output for each row of the screen, whether or not it had to be written. */
  readonly rows: readonly Row[];
};

/** The blank column before every row. */
export const LEFT_PADDING = 1;

export function stack(...panels: readonly Panel[]): Panel {
  const lines: Line[] = [];
  let caret: Caret | undefined;
  for (const panel of panels) {
    if (panel.caret) caret = { x: panel.caret.x, y: panel.caret.y + lines.length };
    lines.push(...panel.lines);
  }
  return { lines, caret };
}
