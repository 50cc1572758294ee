import { Unicode11Addon } from "@xterm/addon-unicode11";
import { type IBufferLine, Terminal } from "@xterm/headless";

export type Size = { cols: number; rows: number };

type Internals = { _core: { _writeBuffer: { _didUserInput: boolean } } };

const SYNCHRONIZED_OUTPUT = 2026;
/** Real terminals answer these queries for their text and background colours, and programs wait for that. */
const COLOURS = { 10: "dddd/dddd/dddd", 11: "1414/1414/1818" };

/** xterm.js without a window. */
export class Emulator {
  /** The synchronized updates that have ended. */
  frames = 0;
  private readonly terminal: Terminal;

  /** `answer` is given what a terminal would send back to the program. */
  constructor(size: Size, answer: (reply: string) => void) {
    this.terminal = new Terminal({ ...size, allowProposedApi: true, logLevel: "off" });
    const { parser, unicode } = this.terminal;
    this.terminal.loadAddon(new Unicode11Addon());
    unicode.activeVersion = "11";
    this.terminal.onData(answer);
    for (const [code, colour] of Object.entries(COLOURS)) {
      parser.registerOscHandler(Number(code), (query) => {
        if (query === "?") answer(`\x1b]${code};rgb:${colour}\x1b\\`);
        return true;
      });
    }
    parser.registerCsiHandler({ prefix: "?", final: "l" }, (modes) => {
      if (this.isMidFrame && modes.includes(SYNCHRONIZED_OUTPUT)) this.frames++;
      return false;
    });
  }

  get isMidFrame(): boolean {
    return this.terminal.modes.synchronizedOutputMode;
  }

  get isFullScreen(): boolean {
    return this.terminal.buffer.active.type === "alternate";
  }

  get acceptsPaste(): boolean {
    return this.terminal.modes.bracketedPasteMode;
  }

  write(bytes: Uint8Array, onParsed: () => void): void {
    // Without this flag xterm.js parses on a timer, which would count as the program's latency.
    (this.terminal as unknown as Internals)._core._writeBuffer._didUserInput = true;
    this.terminal.write(bytes, onParsed);
  }

  resize({ cols, rows }: Size): void {
    this.terminal.resize(cols, rows);
  }

  text(): string {
    return this.lines()
      .map((line) => line.translateToString(true))
      .join("\n");
  }

  /** How many text colours there are in the first row that holds `text`. */
  coloursBeside(text: string): number {
    const line = this.lines().find((each) => each.translateToString().includes(text));
    if (!line) throw new Error(`"${text}" is not on the screen.`);
    const cells = Array.from({ length: line.length }, (_, x) => line.getCell(x));
    const letters = cells.filter((cell) => /\w/.test(cell?.getChars() ?? ""));
    return new Set(letters.map((cell) => cell?.getFgColor())).size;
  }

  private lines(): IBufferLine[] {
    const buffer = this.terminal.buffer.active;
    return Array.from({ length: this.terminal.rows }, (_, y) => buffer.getLine(buffer.baseY + y) ?? []).flat();
  }
}
