const TAB_STOP = 4;

/** Indentation from this many columns on makes code rather than a marker. */
export const CODE_INDENT = 4;

/** Reads a line from the left, counting columns as Markdown does: a tab reaches the next tab stop. */
export class Cursor {
  rest: string;
  column = 0;

  constructor(text: string) {
    this.rest = text;
  }

  get isBlank(): boolean {
    return this.rest.trim() === "";
  }

  /** The columns of white space that come next. */
  get indent(): number {
    let column = this.column;
    for (let index = 0; ; index++) {
      const character = this.rest[index];
      if (character === " ") column++;
      else if (character === "\t") column += TAB_STOP - (column % TAB_STOP);
      else return column - this.column;
    }
  }

  /** What follows the indentation, or nothing if it is indented too far to be a marker. */
  get unindented(): string {
    return this.indent < CODE_INDENT ? this.rest.trimStart() : "";
  }

  /** Skips up to `columns` of white space. What is left of a tab becomes spaces. */
  skipIndent(columns: number): void {
    const target = this.column + Math.min(columns, this.indent);
    while (this.column < target) {
      this.column += this.rest[0] === "\t" ? TAB_STOP - (this.column % TAB_STOP) : 1;
      this.rest = this.rest.slice(1);
    }
    this.rest = " ".repeat(this.column - target) + this.rest;
    this.column = target;
  }

  /** Skips the indentation and the marker that follows it. */
  skipMarker(marker: string): void {
    this.column += this.indent + marker.length;
    this.rest = this.rest.trimStart().slice(marker.length);
  }
}
