import { readFigure } from "./figure.ts";
import { findTable } from "./rows.ts";
import { type Found, hasNumber, oneOrTwoCells, type Reading, type Table } from "./table.ts";

const SIZE_AND_PATH = /^ *(?:(\d+(?:[.,]\d)?)([BKMGT])|0)\t([^\t]+)$/;
const SIZE_UNITS = "BKMGT";
const SIZE_STEP = 1024;
const COUNT_AND_NAME = /^( *\d+) ([^\s,;|].*)$/;
/** BSD pads its counts to four cells, and GNU to seven. */
const NARROWEST_COUNT = 4;
const WC_TOTAL = /^((?: *\d+ )+)total$/;
const PADDING = / {2,}/;
const DELIMITED = /\t|^[,;|]|[,;|]$/;
const GROUPED_BY_SPACE = /(?<!\d)\d{1,3} \d{3}\b/;
const NAME_AND_THOUSANDS = /^(\S+) (\d{1,3}),\d{3}$/;

/** `du -h` gives each size a unit of its own, so all are brought to the smallest. */
function readSizes(lines: readonly string[], { notes }: Reading): Found | undefined {
  if (!lines.every((line) => SIZE_AND_PATH.test(line))) return undefined;
  const entries = lines.map((line) => SIZE_AND_PATH.exec(line) ?? []);
  const [unit, larger] = [...SIZE_UNITS].filter((each) => entries.some(([, , own]) => own === each));
  if (!unit || !larger) return undefined;
  notes.push(`Brought the sizes to ${unit}, with ${SIZE_STEP} of each unit to the next.`);
  const rows = entries.map(([, size = "0", own = unit, path]) => {
    const factor = SIZE_STEP ** (SIZE_UNITS.indexOf(own) - SIZE_UNITS.indexOf(unit));
    return [path, `${Math.round(Number(size.replace(",", ".")) * factor)}${unit}`];
  });
  return { headings: ["", "Size"], rows };
}

/** `wc` writes counts and then a name, which may hold spaces. Its total shows how many counts there are. */
function readWordCounts(lines: readonly string[]): Found | undefined {
  const totals = WC_TOTAL.exec(lines.at(-1) ?? "")?.[1]?.match(/\d+/g);
  if (!totals) return undefined;
  const form = new RegExp(`^${String.raw` *(\d+) `.repeat(totals.length)}(.+)$`);
  if (!lines.every((line) => form.test(line))) return undefined;
  const rows = lines.map((line) => form.exec(line)?.slice(1) ?? []).map((cells) => [cells.pop(), ...cells]);
  return { headings: ["", ...totals.map(() => "Count")], rows };
}

/** `uniq -c` writes a count, padded to the right edge of its column, and then a name, which may be a number too. */
function readCounts(lines: readonly string[]): Found | undefined {
  const edgeOf = (line = ""): number => COUNT_AND_NAME.exec(line)?.[1]?.length ?? 0;
  const edge = edgeOf(lines[0]);
  const isPadded = lines.some((line) => line.startsWith(" "));
  if (edge < NARROWEST_COUNT || !isPadded || !lines.every((line) => edgeOf(line) === edge)) return undefined;
  return { headings: ["", "Count"], rows: lines.map((line) => [line.slice(edge), line.slice(0, edge).trim()]) };
}

/** Columns two or more spaces apart, as `column -t` and `kubectl` write them. */
function readPadded(lines: readonly string[], reading: Reading): Found | undefined {
  const cellsOf = (line = ""): string[] => line.trim().split(PADDING);
  const width = cellsOf(lines[0]).length;
  const fits = (cells: string[]): boolean => cells.length === width && !cells.some((cell) => DELIMITED.test(cell));
  if (width < 2 || !lines.every((line) => fits(cellsOf(line)))) return undefined;
  const rows = lines.map(cellsOf);
  return rows.some(hasNumber) ? findTable(rows, reading) : undefined;
}

/**
 * Whether lines that each hold a comma are CSV, as "Week 1,200" is where the word or the number before the comma
 * repeats. A currency sign or a colon, as in "Mug: 1,200", says that they are not.
 */
function isCsv(lines: readonly string[], reading: Reading): boolean {
  const body = lines.slice(1);
  if (!body.every((line) => line.includes(",") && !/: | \p{Sc}/u.test(line))) return false;
  if (!body.every((line) => NAME_AND_THOUSANDS.test(line))) return true;
  const parts = lines.map((line) => NAME_AND_THOUSANDS.exec(line) ?? []);
  const names = new Set(parts.map(([, name]) => name));
  const thousands = new Set(parts.map(([, , digits]) => digits));
  if (names.size < lines.length || thousands.size === 1) return true;
  const [first = ""] = lines;
  if (reading.decimal || !NAME_AND_THOUSANDS.test(first)) return false;
  throw oneOrTwoCells(first.slice(first.indexOf(" ") + 1), "add a header that names both", reading);
}

/** A word and then numbers, one space apart, as `awk` writes them. Only the first line may be a header. */
function readWords(lines: readonly string[], reading: Reading): Found | undefined {
  const cellsOf = (line = ""): string[] => line.trim().split(/ +/);
  const width = cellsOf(lines[0]).length;
  const fits = (line: string, index: number): boolean => {
    if (/[;|\t]|,(?!\d)/.test(line) || GROUPED_BY_SPACE.test(line) || readFigure(line)) return false;
    const cells = cellsOf(line);
    return cells.length === width && (index === 0 || cells.slice(1).every((cell) => readFigure(cell)));
  };
  if (width < 2 || !lines.every(fits) || isCsv(lines, reading)) return undefined;
  return findTable(lines.map(cellsOf), reading);
}

/** Reads what commands print: columns that only spaces separate. Nothing unless every line has the same form. */
export function readSpaced(text: string, reading: Reading): Table | undefined {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const found =
    readSizes(lines, reading) ??
    readWordCounts(lines) ??
    readPadded(lines, reading) ??
    readCounts(lines) ??
    readWords(lines, reading);
  return found && { ...found, convention: "plain" };
}
