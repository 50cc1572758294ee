import type { Line, Span } from "./line.ts";
import type { TerminalColor } from "./style.ts";
import type { Ink, Theme } from "./theme.ts";

const ATTRIBUTE_CODES = { bold: 1, dim: 2, italic: 3, underline: 4, inverse: 7, strike: 9 } as const;
const FOREGROUND = 30;
const BACKGROUND = 40;
const LONGEST_LINK = 500;

export function rgbOf(color: `#${string}`): [red: number, green: number, blue: number] {
  const value = Number.parseInt(color.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

/** The address as it may stand inside an OSC 8 sequence, or nothing for one that should not be clickable. */
export function linkTarget(address: string): string | undefined {
  if (!/^(https?|mailto|file):/i.test(address)) return undefined;
  const target = address.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent);
  return target.length <= LONGEST_LINK ? target : undefined;
}

function colorCode(color: TerminalColor, base: number): string {
  if (typeof color === "string") return `${base + 8};2;${rgbOf(color).join(";")}`;
  if (color < 8) return `${base + color}`;
  return color < 16 ? `${base + 52 + color}` : `${base + 8};5;${color}`;
}

function selectGraphics(ink: Ink): string {
  const codes: (string | number)[] = [];
  for (const [attribute, code] of Object.entries(ATTRIBUTE_CODES)) {
    if (ink[attribute as keyof typeof ATTRIBUTE_CODES]) codes.push(code);
  }
  if (ink.color !== undefined) codes.push(colorCode(ink.color, FOREGROUND));
  if (ink.background !== undefined) codes.push(colorCode(ink.background, BACKGROUND));
  return codes.join(";");
}

function spanToAnsi({ text, style }: Span, theme: Theme): string {
  const graphics = selectGraphics(theme(style));
  const styled = graphics ? `\x1b[${graphics}m${text}\x1b[0m` : text;
  const target = style.link && linkTarget(style.link);
  return target ? `\x1b]8;;${target}\x1b\\${styled}\x1b]8;;\x1b\\` : styled;
}

/** Lines as terminal output, each ending in a newline. Without a theme, as plain text. */
export function toAnsi(lines: readonly Line[], theme?: Theme): string {
  let output = "";
  for (const { margin, spans } of lines) {
    let row = "";
    for (const each of [...margin, ...spans]) row += theme ? spanToAnsi(each, theme) : each.text;
    output += `${row.trimEnd()}\n`;
  }
  return output;
}
