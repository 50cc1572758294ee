import type { Line } from "../../text/line.ts";
import type { Theme } from "../../text/theme.ts";
import {
  asOneUpdate,
  ERASE_BELOW,
  ERASE_TO_ROW_END,
  HIDE_CURSOR,
  moveToColumn,
  moveUp,
  SHOW_CURSOR,
} from "./escapes.ts";
import { LEFT_PADDING, type Paint, type Panel, type Row } from "./frames/frame.ts";
import type { PaintOptions } from "./painter.ts";
import { encodeRow, rainbowTint } from "./rows.ts";

/** Paints on the primary screen: finished lines are written once and scroll away, above a live footer. */
export class InlinePainter {
  private live: readonly Row[] = [];
  private caret = { x: 0, y: 0 };
  private frames = 0;
  private trusted = true;

  constructor(private options: PaintOptions) {}

  /** After a change of size the terminal has rewrapped the live rows, which moves the cursor away from their start. */
  reconfigure(options: PaintOptions): void {
    const { columns } = options.size;
    let y = Math.floor(this.caret.x / columns);
    for (const row of this.live.slice(0, this.caret.y)) y += Math.max(1, Math.ceil(row.width / columns));
    this.caret = { x: 0, y };
    this.live = [];
    this.trusted = false;
    this.options = options;
  }

  retint(theme: Theme): void {
    this.options = { ...this.options, theme };
  }

  paint(finished: readonly Line[], footer: Panel): Paint {
    const { size, theme, rainbow } = this.options;
    const lines = [...finished, ...footer.lines];
    const rows = lines.map((line) => encodeRow(line, size.columns, theme));
    const tint = rainbowTint(theme, this.frames++);
    let rowsRepainted = 0;
    const outputs = lines.map((line, y) => {
      if (rows[y]?.output === this.live[y]?.output) return "";
      rowsRepainted++;
      // Erased whole, or tmux remembers the old row's length and wraps its blanks when the window narrows.
      return ERASE_TO_ROW_END + (rainbow ? encodeRow(line, size.columns, tint) : rows[y])?.output;
    });

    const last = Math.max(0, footer.lines.length - 1);
    const caret = footer.caret ? { x: footer.caret.x + LEFT_PADDING, y: footer.caret.y } : { x: 0, y: last };
    const leftover = rows.length < this.live.length ? `\r\n${ERASE_BELOW}${moveUp(1)}` : "";
    const output = [
      `${HIDE_CURSOR}\r${moveUp(this.caret.y)}${this.trusted ? "" : ERASE_BELOW}`,
      `${outputs.join("\r\n")}${leftover}`,
      `${moveUp(last - caret.y)}${moveToColumn(caret.x)}${footer.caret ? SHOW_CURSOR : ""}`,
    ].join("");

    const isSame = rowsRepainted === 0 && !leftover && finished.length === 0 && Bun.deepEquals(caret, this.caret);
    this.live = rows.slice(finished.length);
    this.caret = caret;
    this.trusted = true;
    return { output: isSame ? "" : asOneUpdate(output), rowsRepainted, rows: this.live };
  }

  /** Takes the footer away and leaves the cursor where it began. */
  erase(): string {
    const output = `\r${moveUp(this.caret.y)}${ERASE_BELOW}`;
    this.live = [];
    this.caret = { x: 0, y: 0 };
    return output;
  }
}
