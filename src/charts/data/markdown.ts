import { decodeHTMLStrict } from "entities";
import { refuseWide } from "../limits.ts";
import { findTable, refuseLongRows } from "./rows.ts";
import { type Found, isBlank, type Reading, type Table } from "./table.ts";

/** The row under a header. Database shells draw it with plus signs. */
const RULE = /^(?=[^|+]*[|+])(?=[^-]*-)[ \t:|+-]+$/;
const EDGED_OR_EMPTY = /^(?:\|.*\|)?$/;
const SAMPLE_LINES = 200;
const HAS_MARKUP = /[*_`~[<&\\]/;
const LONGEST_MARKED_UP = 1000;
const LINK = /!?\[([^\]]*)\]\([^)]*\)/g;
const EMPHASIS = /(?<![\\\w])(_{1,3})(?=\S)(.+?)(?<=\S)\1(?!\w)|(?<!\\)(\*{1,3}|`+|~~)(?=\S)(.+?)(?<=[^\s\\])\3/g;
const TAG = /<\/?(?:b|i|em|strong|code|span|mark|u)>|<sup>[^<]*<\/sup>/gi;

function withoutEmphasis(text: string): string {
  return text.replace(EMPHASIS, (_, _underscores, underscored, marks, marked) =>
    marks?.startsWith("`") ? marked : withoutEmphasis(underscored ?? marked),
  );
}

function plainText(cell: string): string {
  if (!HAS_MARKUP.test(cell) || cell.length > LONGEST_MARKED_UP) return cell;
  const untagged = cell
    .replace(LINK, "$1")
    .replace(TAG, "")
    .replace(/<br ?\/?>/gi, " ");
  return decodeHTMLStrict(withoutEmphasis(untagged).replace(/\\([^\w\s])/g, "$1")).trim();
}

function cellsOf(line: string): string[] {
  return line
    .trim()
    .replace(/^(?:> ?)*\||(?<!\\)\|$/g, "")
    .split(/(?<!\\)\|/)
    .map((cell) => plainText(cell.trim()));
}

function isRow(line = ""): boolean {
  return line.includes("|") && !RULE.test(line);
}

function startsTable(lines: readonly string[], index: number): boolean {
  return isRow(lines[index]) && RULE.test(lines[index + 1] ?? "");
}

function ruledTable([header = "", , ...below]: readonly string[], { notes }: Reading): Found {
  const next = below.findIndex((_, index) => index > 0 && !isRow(below[index - 1]) && startsTable(below, index));
  if (next !== -1) notes.push("Read the first of several tables.");
  const headings = cellsOf(header);
  refuseWide(headings.length);
  const rows = below
    .slice(0, next === -1 ? undefined : next)
    .filter((line) => isRow(line) && line !== header)
    .map(cellsOf)
    .filter((row) => !isBlank(row));
  refuseLongRows(rows, headings);
  return { headings, rows };
}

/** Reads the first Markdown table in some text, also if it lacks the rule under its header. Nothing if there is none. */
export function readMarkdown(text: string, reading: Reading): Table | undefined {
  const top = text.split("\n", SAMPLE_LINES);
  const start = top.findIndex((_, index) => startsTable(top, index));
  if (start !== -1) return { ...ruledTable(text.split("\n").slice(start), reading), convention: "english" };
  if (!top.every((line) => EDGED_OR_EMPTY.test(line.trim()))) return undefined;
  return { ...findTable(text.split("\n").map(cellsOf), reading), convention: "english" };
}
