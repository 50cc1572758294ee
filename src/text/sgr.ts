import { codeSpans, type Span } from "./line.ts";
import { PLAIN, type Style, type TerminalColor } from "./style.ts";

const SGR_SEQUENCE = /\x1b\[([\d;:]*)m/g;
const CODE = { reset: 0, underline: 4, foreground: 30, background: 40, color: 38, fill: 48, underlineColor: 58 };
const BRIGHT_OFFSET = 60;
const BASIC_COLORS = 8;
const BY_INDEX = 5;
const BY_RGB = 2;
const LARGEST_BYTE = 255;

const SWITCHES: Record<number, Style> = {
  1: { bold: true },
  2: { dim: true },
  3: { italic: true },
  7: { inverse: true },
  9: { strike: true },
  21: { underline: true },
  22: { bold: undefined, dim: undefined },
  23: { italic: undefined },
  24: { underline: undefined },
  27: { inverse: undefined },
  29: { strike: undefined },
  39: { color: undefined },
  49: { background: undefined },
};

/** A code and its arguments, whether they were written `38;5;9` or `38:5:9`. */
type Command = [code: number, ...details: number[]];

function commandsIn(parameters: string): Command[] {
  const fields = parameters.split(";");
  const commands: Command[] = [];
  for (let index = 0; index < fields.length; index++) {
    const [code = CODE.reset, ...details] = (fields[index] ?? "").split(":").map(Number);
    const takesColor = code === CODE.color || code === CODE.fill || code === CODE.underlineColor;
    if (takesColor && details.length === 0) {
      const count = Number(fields[index + 1]) === BY_RGB ? 4 : 2;
      details.push(...fields.slice(index + 1, index + 1 + count).map(Number));
      index += count;
    }
    commands.push([code, ...details]);
  }
  return commands;
}

function extendedColor([mode, ...values]: number[]): TerminalColor | undefined {
  if (values.some((value) => value > LARGEST_BYTE || Number.isNaN(value))) return undefined;
  if (mode === BY_INDEX) return values[0];
  if (mode !== BY_RGB || values.length < 3) return undefined;
  // The colon form may put a colour space before red, green and blue.
  return `#${Uint8Array.from(values.slice(-3)).toHex()}`;
}

function basicColor(code: number, base: number): number | undefined {
  const offset = code - base;
  if (offset >= 0 && offset < BASIC_COLORS) return offset;
  const bright = offset - BRIGHT_OFFSET;
  return bright >= 0 && bright < BASIC_COLORS ? bright + BASIC_COLORS : undefined;
}

function changeBy([code, ...details]: Command): Style | undefined {
  if (code === CODE.color) return { color: extendedColor(details) };
  if (code === CODE.fill) return { background: extendedColor(details) };
  if (code === CODE.underline) return { underline: details[0] === 0 ? undefined : true };
  const color = basicColor(code, CODE.foreground);
  if (color !== undefined) return { color };
  const background = basicColor(code, CODE.background);
  return background === undefined ? SWITCHES[code] : { background };
}

/** The style after the sequence `ESC [ parameters m`. */
export function applySgr(style: Style, parameters: string): Style {
  let result = style;
  for (const command of commandsIn(parameters)) {
    result = command[0] === CODE.reset ? PLAIN : { ...result, ...changeBy(command) };
  }
  return result;
}

/** One line of a command's output as spans. Colours are kept, and every other control code is dropped. */
export function sgrSpans(line: string): Span[] {
  const spans: Span[] = [];
  let style = PLAIN;
  for (const [index, part] of line.split(SGR_SEQUENCE).entries()) {
    const isSequence = index % 2 === 1;
    if (isSequence) style = applySgr(style, part);
    else if (part) spans.push(...codeSpans(part, style));
  }
  return spans;
}
