// Runs the demo in a terminal emulator and saves its last screen as docs/demo.png.
// It needs dist/pollux, rsvg-convert and the DejaVu fonts.
import { join } from "node:path";
import { type IBufferCell, Terminal } from "@xterm/headless";

const ROOT = join(import.meta.dir, "..");
const [COLUMNS, ROWS] = [96, 72];
const [CELL_WIDTH, CELL_HEIGHT, BASELINE, PADDING] = [9, 18, 14, 12];
const [PAPER, INK] = ["#141418", "#dddddd"];
const PALETTE = ["#1e1e24", "#f2777a", "#99cc99", "#ffcc66", "#6699cc", "#cc99cc", "#66cccc", "#d3d0c8"];
const LAST_WORDS = /December\./;
const PATIENCE_MS = 60_000;

function rowsOf(terminal: Terminal): string {
  return Array.from({ length: ROWS }, (_, y) => terminal.buffer.active.getLine(y)?.translateToString()).join("\n");
}

async function playDemo(): Promise<Terminal> {
  const terminal = new Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
  let isOver = false;
  const child = Bun.spawn([join(ROOT, "dist/pollux"), "--demo"], {
    env: { PATH: process.env.PATH, LANG: "C.UTF-8", TERM: "xterm-256color" },
    timeout: PATIENCE_MS,
    terminal: { cols: COLUMNS, rows: ROWS, data: (_, bytes) => isOver || terminal.write(bytes.slice()) },
  });
  while (!LAST_WORDS.test(rowsOf(terminal)) || rowsOf(terminal).includes("esc to stop")) {
    if (child.exitCode !== null || child.signalCode) throw new Error(`The demo ended early:\n${rowsOf(terminal)}`);
    await Bun.sleep(100);
  }
  isOver = true;
  child.kill();
  await child.exited;
  return terminal;
}

function glyph(cell: IBufferCell, x: number, y: number): string {
  const looks = [
    `fill="${cell.isFgPalette() ? PALETTE[cell.getFgColor() % PALETTE.length] : INK}"`,
    cell.isBold() && 'font-weight="bold"',
    cell.isItalic() && 'font-style="italic"',
    cell.isDim() && 'opacity="0.6"',
  ];
  const place = `x="${PADDING + x * CELL_WIDTH}" y="${PADDING + y * CELL_HEIGHT + BASELINE}"`;
  return `<text ${place} ${looks.filter(Boolean).join(" ")}>${Bun.escapeHTML(cell.getChars())}</text>`;
}

function toSvg(terminal: Terminal): string {
  const glyphs: string[] = [];
  for (let y = 0; y < ROWS; y++) {
    for (let x = 0; x < COLUMNS; x++) {
      const cell = terminal.buffer.active.getLine(y)?.getCell(x);
      if (cell?.getChars().trim()) glyphs.push(glyph(cell, x, y));
    }
  }
  const size = `width="${COLUMNS * CELL_WIDTH + 2 * PADDING}" height="${ROWS * CELL_HEIGHT + 2 * PADDING}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="DejaVu Sans Mono" font-size="15">${glyphs.join("")}</svg>`;
}

const svg = Buffer.from(toSvg(await playDemo()));
await Bun.$`rsvg-convert --background-color ${PAPER} --output ${join(ROOT, "docs/demo.png")} < ${svg}`;
