import { type Line, lineText, type Span } from "./line.ts";
import type { Style, TerminalColor } from "./style.ts";
import type { Ink, Theme } from "./theme.ts";

const ATTRIBUTE_CODES = { bold: 1, dim: 2, italic: 3, underline: 4, inverse: 7, strike: 9 };
const ATTRIBUTES = Object.keys(ATTRIBUTE_CODES) as (keyof typeof ATTRIBUTE_CODES)[];
const FOREGROUND = 30;
const BACKGROUND = 40;
const LONGEST_LINK = 500;

function rgbOf(color: `#${string}`): [red: number, green: number, blue: number] {
  const value = Number.parseInt(color.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

/** The address as it may stand inside an OSC 8 sequence, or nothing for one that should not be clickable. */
function linkTarget(address: string): string | undefined {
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
  const codes: (string | number)[] = ATTRIBUTES.filter((name) => ink[name]).map((name) => ATTRIBUTE_CODES[name]);
  if (ink.color !== undefined) codes.push(colorCode(ink.color, FOREGROUND));
  if (ink.background !== undefined) codes.push(colorCode(ink.background, BACKGROUND));
  return codes.join(";");
}

const graphicsByTheme = new WeakMap<Theme, WeakMap<Style, string>>();

function switchGraphics(from: string, to: string): string {
  if (from === to) return "";
  return from && to ? `\x1b[0;${to}m` : `\x1b[${to}m`;
}

/** Spans as terminal output that leaves no style or link open. */
export function spansToAnsi(spans: readonly Span[], theme: Theme): string {
  let output = "";
  let current = "";
  const known = graphicsByTheme.getOrInsertComputed(theme, () => new WeakMap());
  for (const { text, style } of spans) {
    if (text === "") continue;
    const graphics = known.get(style) ?? known.getOrInsert(style, selectGraphics(theme(style)));
    const target = style.link && linkTarget(style.link);
    output += switchGraphics(current, graphics);
    output += target ? `\x1b]8;;${target}\x1b\\${text}\x1b]8;;\x1b\\` : text;
    current = graphics;
  }
  return output + switchGraphics(current, "");
}

/** Lines as terminal output, each ending in a newline. Without a theme, as plain text. */
export function toAnsi(lines: readonly Line[], theme?: Theme): string {
  let output = "";
  for (const each of lines) {
    const row = theme ? spansToAnsi([...each.margin, ...each.spans], theme) : lineText(each);
    output += `${row.trimEnd()}\n`;
  }
  return output;
}
