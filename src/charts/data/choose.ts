import { ChartError, quote, quoteAll } from "../error.ts";
import type { Column } from "./column.ts";
import { isMissing } from "./figure.ts";
import { isNumeric, isYear, looseName, notData, numberShare, type Reading, type Table, textOf } from "./table.ts";

const IDENTIFIER = /(?:^|[\s_.-])(?:id|zip|zip ?code|postcode)$|^account (?:number|no\.?)$/i;

/** Without a `label` column, rows are numbered. */
export type Choice = { label?: Column; values: Column[]; numeric: Column[] };

/** The columns that hold anything, each under a name of its own. */
function columnsOf({ headings, rows }: Table): Column[] {
  const isUsed = (index: number): boolean => !!headings[index] || rows.some((row) => textOf(row[index]) !== "");
  const used = [...headings.keys()].filter(isUsed);
  const onlyValues = used.length <= 2 ? (used.findLast((index) => isNumeric(rows, index)) ?? used.at(-1)) : undefined;
  return used.map((index) => {
    const heading = headings[index];
    if (!heading) return { index, name: index === onlyValues ? "Value" : `Column ${index + 1}` };
    const earlier = headings.slice(0, index).filter((other) => other === heading).length;
    return { index, name: earlier === 0 ? heading : `${heading} (${earlier + 1})` };
  });
}

function lookUp(columns: readonly Column[], wanted: string): Column | undefined {
  return (
    columns.find(({ name }) => name === wanted) ??
    columns.find(({ name }) => looseName(name) === looseName(wanted)) ??
    columns.find(({ index }) => String(index + 1) === wanted.trim())
  );
}

function find(columns: readonly Column[], wanted: string): Column {
  const column = lookUp(columns, wanted);
  if (column) return column;
  throw new ChartError(`There is no column ${quote(wanted)}. The columns are ${namesOf(columns)}.`);
}

/** Names may be separated by commas, unless the whole is the name of a column. */
function findAll(columns: readonly Column[], wanted: readonly string[]): Column[] {
  const names = wanted.flatMap((each) => (lookUp(columns, each) ? [each] : each.split(",").filter(Boolean)));
  return [...new Set(names.map((name) => find(columns, name)))];
}

function namesOf(columns: readonly Column[]): string {
  return quoteAll(columns.map(({ name }) => name));
}

/** The unnamed row numbers that pandas and R write before the data. */
function isRowIndex({ headings, rows }: Table, { index }: Column): boolean {
  if (headings[index] || !headings.some(Boolean)) return false;
  const first = Number(rows[0]?.[index]);
  return first <= 1 && rows.every((row, position) => textOf(row[index]) === String(first + position));
}

function holdsYears({ rows }: Table, { index }: Column): boolean {
  return rows.every((row) => isYear(row[index]));
}

/** Years and identifiers are written in digits, but say which row it is and not how much. */
function namesRows(table: Table, column: Column): boolean {
  return IDENTIFIER.test(column.name) || (/^year$/i.test(column.name) && holdsYears(table, column));
}

/** The first column, unless that is a row index or holds the only numbers there are. */
function defaultLabel(table: Table, columns: readonly Column[], areValuesChosen: boolean): Column | undefined {
  const { rows } = table;
  const [first, second, ...rest] = columns;
  if (!first || !second) return areValuesChosen ? first : undefined;
  const holdsValues = (column: Column): boolean => isNumeric(rows, column.index) && !namesRows(table, column);
  if (isRowIndex(table, first) && !holdsValues(second)) return second;
  const hasOnlyNumbers = holdsValues(first) && !holdsYears(table, first) && ![second, ...rest].some(holdsValues);
  const isText = rows.some((row) => !isMissing(row[second.index]));
  return hasOnlyNumbers && isText && !areValuesChosen ? second : first;
}

function defaultValues(table: Table, others: Column[], numeric: Column[], reading: Reading): Column[] {
  const { mostSeries, notes, optionNames } = reading;
  const amounts = numeric.filter((column) => !namesRows(table, column));
  const chosen = (amounts.length > 0 ? amounts : numeric).slice(0, mostSeries);
  const passed = numeric.filter((column) => !chosen.includes(column));
  const doubtful = others.filter((column) => !numeric.includes(column) && numberShare(table.rows, column.index) > 0);
  if (chosen.length === 0) {
    const where = others.length > 0 ? ` in ${namesOf(others)}` : "";
    throw notData(`Found no column of numbers${where}.`);
  }
  if (passed.length > 0) {
    notes.push(`Charted ${namesOf(chosen)} and left out ${namesOf(passed)}. Choose with ${optionNames.values}.`);
  }
  if (doubtful.length > 0) notes.push(`Left out ${namesOf(doubtful)}, where most cells are not numbers.`);
  return chosen;
}

/** Numbers make fair labels, but beside a column of names they may be there by accident of order. */
function noteBetterLabel({ rows }: Table, label: Column, others: readonly Column[], reading: Reading): void {
  if (!isNumeric(rows, label.index) || isYear(rows[0]?.[label.index])) return;
  const words = others.find(({ index }) => !isMissing(rows[0]?.[index]) && numberShare(rows, index) === 0);
  if (!words) return;
  reading.notes.push(
    `The labels are from ${quote(label.name)}. For ${quote(words.name)}, use ${reading.optionNames.label}.`,
  );
}

export function chooseColumns(table: Table, reading: Reading): Choice {
  const columns = columnsOf(table);
  const asked = findAll(columns, reading.valueColumns ?? []);
  const free = columns.filter((column) => !asked.includes(column));
  const label = reading.labelColumn ? find(columns, reading.labelColumn) : defaultLabel(table, free, asked.length > 0);
  const others = columns.filter((column) => column !== label);
  if (label && !reading.labelColumn) noteBetterLabel(table, label, others, reading);
  const numeric = others.filter((column) => isNumeric(table.rows, column.index) && !isRowIndex(table, column));
  return { label, numeric, values: asked.length > 0 ? asked : defaultValues(table, others, numeric, reading) };
}
