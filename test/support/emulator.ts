import { Unicode11Addon } from "@xterm/addon-unicode11";
import { Terminal } from "@xterm/headless";

/** xterm.js without a window: what a user would see of a stream of output. */
export class Emulator {
  constructor(columns, rows) {
    this.term = new Terminal({ cols: columns, rows, scrollback: 100_000, allowProposedApi: true, logLevel: "off" });
    this.term.loadAddon(new Unicode11Addon());
    this.term.unicode.activeVersion = "11";
  }

  write(output) {
    // Without this flag xterm.js parses on a timer, which only makes tests slow.
    this.term._core._writeBuffer._didUserInput = true;
    return new Promise((resolve) => this.term.write(output, resolve));
  }

  rows() {
    const buffer = this.term.buffer.active;
    return Array.from({ length: this.term.rows }, (_, y) => textOf(buffer, buffer.baseY + y, this.term.cols));
  }

  text() {
    return this.rows().join("\n");
  }

  /** The primary screen with all that has scrolled off it. */
  scrollback() {
    const buffer = this.term.buffer.normal;
    return Array.from({ length: buffer.length }, (_, y) => textOf(buffer, y))
      .join("\n")
      .trimEnd();
  }

  cell(x, y) {
    const buffer = this.term.buffer.active;
    return buffer.getLine(buffer.baseY + y).getCell(x);
  }

  /** Every cell's character and looks, for comparing two screens. */
  cells() {
    return Array.from({ length: this.term.rows }, (_, y) =>
      Array.from({ length: this.term.cols }, (_, x) => describeCell(this.cell(x, y))).join(""),
    );
  }

  /** Where text first appears on the screen. */
  locate(text) {
    const y = this.rows().findIndex((row) => row.includes(text));
    if (y === -1) throw new Error(`"${text}" is not on the screen:\n${this.text()}`);
    return { x: Bun.stringWidth(this.rows()[y].split(text)[0]), y };
  }

  get cursor() {
    return { x: this.term.buffer.active.cursorX, y: this.term.buffer.active.cursorY };
  }
}

const textOf = (buffer, y, columns) => buffer.getLine(y).translateToString(false, 0, columns).trimEnd();

function describeCell(cell) {
  const character = cell.getChars() || " ";
  if (cell.isAttributeDefault()) return character;
  const looks = [cell.getFgColor(), cell.getBgColor(), cell.isBold(), cell.isDim(), cell.isItalic(), cell.isInverse()];
  return `${character}<${looks}>`;
}
