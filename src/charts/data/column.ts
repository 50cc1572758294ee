import type { Track } from "../align.ts";
import { ChartError, quote } from "../error.ts";
import { type DecimalMark, type Figure, isMissing, readFigure } from "./figure.ts";
import { type Reading, type Row, type Table, textOf } from "./table.ts";

/** Currencies whose users all write a decimal point. */
const POINT_CURRENCY = /^(?:US\$|[$£¥₹₩]|USD|GBP|JPY|CNY|INR|KRW)$/;
const HUNDREDS = /^\D*[1-9]\d\d\D*$/;
const ENDS_IN_ZERO = /[.,]\d\d0\D*$/;

export type Column = { index: number; name: string };

/** A table on its way to being a grid: `numeric` are all its columns of numbers, charted or not. */
export type Sheet = Table & { numeric: readonly Column[]; labelOf(row: Row, index: number): string };

/** A column's numbers, with an example of each decimal mark, currency and unit that they show. */
type Survey = {
  figures: (Figure | undefined)[];
  marks: Partial<Record<DecimalMark | "either", string>>;
  currencies: Map<string, string>;
  units: Map<string, string>;
};

function markShownBy({ point, comma }: Figure): DecimalMark | "either" | undefined {
  if (point === comma) return undefined;
  if (point === undefined) return "comma";
  return comma === undefined ? "point" : "either";
}

function survey(rows: readonly Row[], { index }: Column): Survey {
  const figures = rows.map((row) => readFigure(row[index]));
  const found: Survey = { figures, marks: {}, currencies: new Map(), units: new Map() };
  for (const [row, figure] of figures.entries()) {
    if (!figure) continue;
    const { currency, unit = "", point } = figure;
    const mark = markShownBy(figure);
    const cell = rows[row]?.[index];
    if (mark) found.marks[mark] ??= textOf(cell);
    if (currency && !found.currencies.has(currency)) found.currencies.set(currency, textOf(cell));
    if (point !== 0 && !found.units.has(unit)) found.units.set(unit, textOf(cell));
  }
  return found;
}

/** A currency may be written on some rows only, as accountants do. A unit may not: 0.5 beside 5% could mean either. */
function refuseMixture({ currencies, units }: Survey, { name }: Column): void {
  for (const [kind, examples] of Object.entries({ currencies, units })) {
    const [one, other] = examples.values();
    if (one === undefined || other === undefined) continue;
    throw new ChartError(
      `Column ${quote(name)} mixes ${kind}, as in ${quote(one)} and ${quote(other)}. Write all its values in the same one.`,
    );
  }
}

/** The decimal mark that the table's other columns show, if they agree on one. */
function markOfOthers({ rows, numeric }: Sheet, column: Column): DecimalMark | undefined {
  const others = numeric.filter(({ index }) => index !== column.index).map((other) => survey(rows, other).marks);
  const shown = (["point", "comma"] as const).filter((mark) => others.some((marks) => marks[mark]));
  return shown.length === 1 ? shown[0] : undefined;
}

/** Whoever writes 870 without decimals would not pad 3.4 to 3.400, so beside it that is 3400. */
function looksGrouped({ rows }: Sheet, { index }: Column): boolean {
  const has = (form: RegExp): boolean => rows.some((row) => form.test(textOf(row[index])));
  return has(HUNDREDS) && has(ENDS_IN_ZERO);
}

/** Decides a column in which every number, like `example`, makes sense with either mark. */
function settle(example: string, sheet: Sheet, column: Column, reading: Reading): DecimalMark {
  const figure = readFigure(example) ?? {};
  const { point, comma, currency } = figure;
  const option = reading.optionNames.decimal;
  const noted = (mark: DecimalMark): DecimalMark => {
    const other = mark === "point" ? "comma" : "point";
    reading.notes.push(
      `Read ${quote(example)} in ${quote(column.name)} as ${figure[mark]}. If not, use ${option} ${other}.`,
    );
    return mark;
  };
  const isEnglish = sheet.convention === "english";
  const shown = markOfOthers(sheet, column);
  if (shown) return shown === "comma" && isEnglish ? noted(shown) : shown;

  const isPointMoney = POINT_CURRENCY.test(currency ?? "");
  if (example.includes(",")) {
    if (isPointMoney) return "point";
    if (isEnglish || looksGrouped(sheet, column)) return noted("point");
  } else {
    const mayBeDecimal = sheet.convention !== "open" && (!currency || isPointMoney);
    if (looksGrouped(sheet, column)) return noted(isEnglish && mayBeDecimal ? "point" : "comma");
    if (mayBeDecimal) return "point";
  }
  throw new ChartError(
    `Column ${quote(column.name)} is ambiguous: ${quote(example)} could be ${point} or ${comma}. ` +
      `Use ${option} point for the first, or ${option} comma for the second.`,
  );
}

function decimalMark({ marks }: Survey, sheet: Sheet, column: Column, reading: Reading): DecimalMark {
  if (marks.point && marks.comma) {
    throw new ChartError(
      `Column ${quote(column.name)} mixes decimal marks, as in ${quote(marks.point)} and ${quote(marks.comma)}. ` +
        "Write all its values with the same one.",
    );
  }
  if (reading.decimal) return reading.decimal;
  if (marks.comma) return "comma";
  return marks.either && !marks.point ? settle(marks.either, sheet, column, reading) : "point";
}

function faultOf(figure: Figure | undefined, mark: DecimalMark): string {
  if (!figure) return "is not a number";
  return figure[mark] === undefined ? `is not a number with a decimal ${mark}` : "is too large to chart";
}

/** A column's numbers, all read in one notation, and the unit that is written after each of them, if any. */
export function readColumn(sheet: Sheet, column: Column, reading: Reading): Track & { unit?: string } {
  const found = survey(sheet.rows, column);
  refuseMixture(found, column);
  const mark = decimalMark(found, sheet, column, reading);
  const values = sheet.rows.map((row, index) => {
    const figure = found.figures[index];
    if (Number.isFinite(figure?.[mark])) return figure?.[mark];
    const cell = row[column.index];
    if (isMissing(cell)) return undefined;
    throw new ChartError(
      `Column ${quote(column.name)} has ${quote(textOf(cell))} in the row ${quote(sheet.labelOf(row, index))}, which ` +
        `${faultOf(figure, mark)}. Correct or empty that cell, or choose other columns with ${reading.optionNames.values}.`,
    );
  });
  const [unit] = found.units.keys();
  // A percent sign is formatting, like a currency sign, but the M of 5M is part of the value.
  return { name: column.name, values, unit: unit && unit !== "%" ? unit : undefined };
}
