import { spansToAnsi } from "../../../text/ansi.ts";
import { spansText } from "../../../text/line.ts";
import type { Ink, Theme } from "../../../text/theme.ts";
import type { Row } from "./screen.ts";

/** The end of a command's output says more than its start. */
export const HEAD_SHARE = 0.2;

/** A command's colours are already the terminal's own. */
const UNTHEMED: Theme = (style) => style as Ink;

function ended(text: string, row: Row): string {
  return row.continues ? text : `${text.trimEnd()}\n`;
}

export function plainRow(row: Row): string {
  return ended(spansText(row.spans), row).toWellFormed();
}

/** A row that opens and closes its own colours, so that it can be shown without those above it. */
export function coloredRow(row: Row): string {
  const isBlank = spansText(row.spans).trim() === "";
  return isBlank ? plainRow(row) : ended(spansToAnsi(row.spans, UNTHEMED), row).toWellFormed();
}

/** The first and the last rows of an output, within a number of characters. */
export class Excerpt {
  /** Set once something between the head and the tail has been left out. */
  hasGap = false;
  private head: string[] = [];
  private tail: string[] = [];
  private headLength = 0;
  private tailLength = 0;

  constructor(
    private readonly limit: number,
    private readonly render: (row: Row) => string,
  ) {}

  add(row: Row): void {
    const text = this.render(row);
    const headIsOpen = !this.hasGap && this.tail.length === 0;
    if (headIsOpen && this.headLength + text.length <= this.limit * HEAD_SHARE) {
      this.head.push(text);
      this.headLength += text.length;
      return;
    }
    this.tail.push(text);
    this.tailLength += text.length;
    while (this.headLength + this.tailLength > this.limit && this.tail.length > 1) {
      this.tailLength -= this.tail.shift()?.length ?? 0;
      this.hasGap = true;
    }
  }

  /** What is added next does not follow on from what came before. */
  skip(): void {
    this.tail = [];
    this.tailLength = 0;
    this.hasGap = true;
  }

  /** A copy that ends in `rows`, for rows that may yet change. */
  with(rows: readonly Row[]): Excerpt {
    const copy = Object.assign(new Excerpt(this.limit, this.render), this);
    copy.head = [...this.head];
    copy.tail = [...this.tail];
    for (const row of rows) copy.add(row);
    return copy;
  }

  /** Joining copies the rows, so the result keeps none of the chunks alive that they were cut from. */
  text(gapNote: string): string {
    const endsMidLine = this.head.at(-1)?.endsWith("\n") === false;
    const gap = this.hasGap ? [endsMidLine ? "\n" : "", gapNote, "\n"] : [];
    return [...this.head, ...gap, ...this.tail].join("").trimEnd();
  }
}
