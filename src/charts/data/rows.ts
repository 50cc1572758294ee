import { ChartError, quote } from "../error.ts";
import { refuseWide } from "../limits.ts";
import { readTimes } from "../time.ts";
import { isMissing } from "./figure.ts";
import { findHeader } from "./header.ts";
import { type Found, hasNumber, isBlank, isSpaced, isYear, type Reading, type Row, reachOf, textOf } from "./table.ts";

const SAMPLE_ROWS = 50;
const MOST_NAME_WORDS = 2;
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

function noteTitle(above: readonly Row[], { notes }: Reading): void {
  const title = above.find((row) => !isBlank(row));
  if (title) notes.push(`Skipped the text above the table, from ${quoteRow(title)}.`);
}

/** Whether some text is no date among dates, or a phrase among shorter labels. */
function isUnlike(text: string, labels: readonly string[]): boolean {
  if (readTimes(labels)) return !readTimes([text, ...labels]);
  const wordsIn = (each: string): number => each.split(" ").length;
  return wordsIn(text) > Math.max(MOST_NAME_WORDS, ...labels.map(wordsIn));
}

/** Where data without a header starts. A row without values may be a gap, so a title has to stand out in some way. */
function firstDataRow(rows: readonly Row[]): number {
  const first = rows.findIndex((row) => hasNumber(row.slice(1)));
  const below = rows.slice(first, first + SAMPLE_ROWS).filter(isData);
  const [model] = below;
  if (first <= 0 || !model) return 0;
  const labels = below.map((row) => textOf(row[0]));
  const standsOut = (row: Row): boolean =>
    isBlank(row) || row.length < model.length || isUnlike(textOf(row[0]), labels);
  return rows.slice(0, first).findLastIndex(standsOut) + 1;
}

function headless(all: readonly Row[], reading: Reading): Found {
  const { notes, optionNames } = reading;
  const start = firstDataRow(all);
  noteTitle(all.slice(0, start), reading);
  const rows = all.slice(start).filter(isData);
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

  noteTitle(all.slice(0, at), reading);
  const headings = header.map(textOf);
  const repeatsHeader = (row: Row): boolean => headings.every((heading, column) => textOf(row[column]) === heading);
  const rows = all.slice(at + 1).filter((row) => isData(row) && !repeatsHeader(row));
  if (givesUnits(rows)) notes.push(`Skipped the units under the header: ${quoteRow(rows.shift())}.`);
  refuseLongRows(rows, header);
  return { headings, rows };
}
