import { type Grid, isGap, rowsOf } from "../align.ts";
import { ChartError, quote } from "../error.ts";
import { chooseColumns } from "./choose.ts";
import { readColumn, type Sheet } from "./column.ts";
import { readDelimited } from "./delimited.ts";
import { readJson } from "./json.ts";
import { readMarkdown } from "./markdown.ts";
import { cleanText } from "./source.ts";
import { readSpaced } from "./spaced.ts";
import { notData, type Reading, type Row, textOf } from "./table.ts";

const TOTAL =
  /^(?:|(?:grand |overall )?(?:totals?|totale|totaal|sum|summe|gesamt|insgesamt|合計|合计|总计|итого)\b.*|合計|合计|总计|итого):?$/i;
/** Rounded parts may miss their total by this share of it. */
const TOTAL_TOLERANCE = 0.01;
const FEWEST_PARTS = 2;

/** The grid, with the heading of its labels and the unit that its values were written in. */
export type Data = { grid: Grid; labelName?: string; unit?: string };

/** A first or last row is a total if it is called one and adds up; a company named Total does not. */
function totalRow({ labels, tracks }: Grid): number | undefined {
  const addsUp = (row: number): boolean =>
    tracks.some(({ values }) => {
      const total = values[row] ?? 0;
      const parts = values.reduce<number>((sum, value) => sum + (value ?? 0), -total);
      return total !== 0 && Math.abs(parts - total) <= Math.abs(total) * TOTAL_TOLERANCE;
    });
  if (labels.length <= FEWEST_PARTS) return undefined;
  return [labels.length - 1, 0].find((row) => TOTAL.test(labels[row] ?? "") && addsUp(row));
}

function without(grid: Grid, isDropped: (row: number) => boolean): Grid {
  const kept = [...grid.labels.keys()].filter((row) => !isDropped(row));
  return kept.length === grid.labels.length ? grid : rowsOf(grid, kept);
}

function withoutEmptyRows(grid: Grid): Grid {
  return without(grid, (row) => grid.labels[row] === "" && isGap(grid, row));
}

function withoutTotal(grid: Grid, { notes }: Reading): Grid {
  const total = totalRow(grid);
  if (total === undefined) return grid;
  notes.push(`Left out the row ${quote(grid.labels[total] ?? "")}, which is the sum of the others.`);
  return without(grid, (row) => row === total);
}

export function readGrid(source: string | Uint8Array, reading: Reading): Data {
  const text = cleanText(source, reading);
  if (text.trim() === "") throw notData("There is no data.");
  const table =
    readJson(text, reading) ?? readMarkdown(text, reading) ?? readSpaced(text, reading) ?? readDelimited(text, reading);
  if (table.rows.length === 0) throw notData("The data has no rows.");

  const { label, values, numeric } = chooseColumns(table, reading);
  const labelOf = (row: Row, index: number): string => (label ? textOf(row[label.index]) : String(index + 1));
  const sheet: Sheet = { ...table, numeric, labelOf };
  const columns = values.map((column) => readColumn(sheet, column, reading));
  const empty = columns.find((column) => column.values.every((value) => value === undefined));
  if (empty) throw new ChartError(`Column ${quote(empty.name)} has no values.`);

  const unit = columns[0]?.unit;
  const isShared = columns.every((column) => column.unit === unit);
  const tracks = columns.map(({ name, values, unit: own }) => ({
    name: own && !isShared ? `${name} (${own})` : name,
    values,
  }));
  const grid = withoutTotal(withoutEmptyRows({ labels: table.rows.map(labelOf), tracks }), reading);
  return { grid, labelName: label && table.headings[label.index], unit: isShared ? unit : undefined };
}
