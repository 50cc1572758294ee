import { ChartError, quote } from "../error.ts";
import { refuseWide } from "../limits.ts";
import { isMissing } from "./figure.ts";
import { findHeader } from "./header.ts";
import { type Found, hasNumber, isBlank, isSpaced, isYear, type Reading, type Row, reachOf, textOf } from "./table.ts";

const UNITS_LABEL = /^(?:|-|units?|\(.*\)|\[.*\])$/i;
const COMMENT = /^(?:#\s|\/\/\s)/;
const FOOTNOTE = /^(?:(?:sources?|notes?|quelle|fuente|exported|generated|updated)\b[^:]*:|©|\(\d+ rows?\))/i;
const FOOTNOTE_MARK = /^(?:[*†‡¹²³]|\(?\w\)\s|\[\w\])/;

function quoteRow(row: Row = []): string {
  return quote(row.map(textOf).join(" ").trim());
}

function givesUnits([first = [], second = []]: readonly Row[]): boolean {
  const isUnlabelled = UNITS_LABEL.test(textOf(first[0])) && !UNITS_LABEL.test(textOf(second[0]));
  return isUnlabelled && !hasNumber(first) && !first.every(isMissing);
}

function isFootnote(row: Row, previous: Row | undefined): boolean {
  const text = textOf(row[0]);
  if (FOOTNOTE.test(text)) return !hasNumber(row) || isSpaced(row) || row.some(isYear);
  if (hasNumber(row) || /\d/.test(textOf(row[1]))) return false;
  return FOOTNOTE_MARK.test(text) || isBlank(previous) || (row.length === 1 && /\s/.test(text));
}

function withoutFootnotes(rows: readonly Row[], { notes }: Reading): readonly Row[] {
  const end = rows.findLastIndex((row, index) => !isBlank(row) && !isFootnote(row, rows[index - 1])) + 1;
  const footnote = rows.slice(end).find((row) => !isBlank(row));
  if (!footnote || end === 0) return rows;
  notes.push(`Skipped the text under the table, from ${quoteRow(footnote)}.`);
  return rows.slice(0, end);
}

function isData(row: Row): boolean {
  return !isBlank(row) && !(COMMENT.test(textOf(row[0])) && !hasNumber(row));
}

/** A cell too many shifts the rest of its row, as an unquoted 1,200 does, so it is never passed over. */
export function refuseLongRows(rows: readonly Row[], header: Row): void {
  const long = rows.find((row) => row.length > header.length && reachOf(row) > reachOf(header));
  if (!long) return;
  throw new ChartError(
    `The row ${quote(long.join(" | "))} has ${reachOf(long)} cells, but ${quote(header.join(" | "))} has ` +
      `${reachOf(header)}. Put quotes round cells that hold the delimiter, or give every column a heading.`,
  );
}

function headless(all: readonly Row[], { notes, optionNames }: Reading): Found {
  const rows = all.filter(isData);
  const full = rows.filter((row) => reachOf(row) > 1);
  const shortest = full.reduce((best, row) => (row.length < best.length ? row : best), full[0] ?? [""]);
  refuseLongRows(rows, shortest);
  notes.push(`Found no header, so the first row is data. If it is a header, name a column with ${optionNames.label}.`);
  return { headings: shortest.map(() => ""), rows };
}

/** Finds the table among rows that may have a title above them, footnotes below, and a header or none. */
export function findTable(whole: readonly Row[], reading: Reading): Found {
  const { notes } = reading;
  refuseWide(whole.reduce((most, row) => Math.max(most, row.length), 0));
  const all = withoutFootnotes(whole, reading);
  const at = findHeader(all, reading);
  const header = all[at];
  if (!header) return headless(all, reading);

  const title = all.slice(0, at).find((row) => !isBlank(row));
  if (title) notes.push(`Skipped the text above the header, from ${quoteRow(title)}.`);
  const headings = header.map(textOf);
  const repeatsHeader = (row: Row): boolean => headings.every((heading, column) => textOf(row[column]) === heading);
  const rows = all.slice(at + 1).filter((row) => isData(row) && !repeatsHeader(row));
  if (givesUnits(rows)) notes.push(`Skipped the units under the header: ${quoteRow(rows.shift())}.`);
  refuseLongRows(rows, header);
  return { headings, rows };
}
