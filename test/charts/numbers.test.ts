import { expect, test } from "bun:test";
import { fromText, pointsOf } from "./support.ts";

function column(cells, options, delimiter = "\t") {
  const rows = cells.map((cell, index) => `r${index}${delimiter}"${cell}"`);
  return fromText([`name${delimiter}amount`, ...rows].join("\n"), options);
}
const valuesOf = ({ display }) => display.series[0].points.map(({ value }) => value);

test.each([
  ["1,234,567.5", 1234567.5],
  ["1.234.567,5", 1234567.5],
  ["1 234,5", 1234.5],
  ["1\u00a0234\u202f567", 1234567],
  ["1\u2009234.5", 1234.5],
  ["1'234.50", 1234.5],
  ["1’234’567", 1234567],
  ["12,34,567.8", 1234567.8],
  ["0,125", 0.125],
  ["1234,567", 1234.567],
  [".5", 0.5],
  ["+7", 7],
  ["1.5e3", 1500],
  ["1,234E-05", 0.00001234],
  ["$1,234", 1234],
  ["-$5", -5],
  ["$-5", -5],
  ["($1,200.50)", -1200.5],
  ["$ (3.5)", -3.5],
  ["(12,5 %)", -12.5],
  ["−4", -4],
  ["–4", -4],
  ["4.5-", -4.5],
  ["12,50 €", 12.5],
  ["R$ 9,90", 9.9],
  ["CHF 12.–", 12],
  ["Fr.12", 12],
  ["45%", 45],
  ["１２３", 123],
  ["\u200e-8", -8],
  ["'0042", 42],
  ["17*", 17],
  ["17[2]", 17],
  ["-0", 0],
])("%s is %p", (cell, value) => {
  expect(valuesOf(column([cell]))).toEqual([value]);
});

test.each(["12-15", "1,23,4", "1.2.3", "2024-01-02", "0x1F", "1/2", "10²", "<5", "--5", "(5", "1 2", "inf", "3:45"])(
  "%s is refused by column and row",
  (cell) => {
    expect(() => column(["1", cell, "3"])).toThrow(`Column "amount" has "${cell}" in the row "r1"`);
  },
);

test("a value past what a double holds is refused", () => {
  expect(() => column(["1", "1e999"])).toThrow("too large");
  expect(() => fromText('{"a": 1e999}')).toThrow("too large");
});

test.each(["", " ", "N/A", "n/a", "NA", "#N/A", "#DIV/0!", "-", "—", "null", "NaN", "..", "$ -"])(
  "%p is a gap",
  (cell) => {
    const chart = column(["1", cell, "0"]);
    expect(pointsOf(chart)).toBe("r0=1 r2=0");
    expect(chart.notes).toEqual(['There is no value for "r1".']);
  },
);

test("one telling value decides its whole column, however late it comes", () => {
  expect(valuesOf(column(["1.234", "2,5"]))).toEqual([1234, 2.5]);
  expect(valuesOf(column(["1,234", "2.5"]))).toEqual([1234, 2.5]);
  expect(valuesOf(column([...Array(500).fill("1.234"), "1.000.000"], { maxPoints: 2 }))).toEqual([1234, 1e6]);
});

test("other columns decide one that cannot", () => {
  expect(pointsOf(fromText("n;a;b\nx;1.234;2,5"))).toBe("x=1234");
  expect(pointsOf(fromText("n;a;b\nx;1.234;2.5"))).toBe("x=1.234");
});

test.each([
  ["1,234", "\t", 1234, 1.234],
  ["1,234", ";", 1234, 1.234],
  ["1.234", ";", 1.234, 1234],
])("%s between %p is ambiguous until the mark is given", (cell, delimiter, byPoint, byComma) => {
  expect(() => column([cell], {}, delimiter)).toThrow(
    `Column "amount" is ambiguous: "${cell}" could be ${byPoint} or ${byComma}. Use --decimal point`,
  );
  expect(valuesOf(column([cell], { decimal: "point" }, delimiter))).toEqual([byPoint]);
  expect(valuesOf(column([cell], { decimal: "comma" }, delimiter))).toEqual([byComma]);
});

test("a comma-separated file has decimal points, and says when that decided a value", () => {
  expect(column(["1.234"], {}, ",").notes).toEqual([]);
  const grouped = column(["1,234"], {}, ",");
  expect(valuesOf(grouped)).toEqual([1234]);
  expect(grouped.notes[0]).toContain("--decimal comma");
});

test("a given mark is never overruled in silence", () => {
  expect(() => column(["2.5"], { decimal: "comma" })).toThrow("not a number with a decimal comma");
});

test.each([
  [["1,5", "2.5"], "decimal marks"],
  [["$5", "€6"], "currencies"],
  [["900k", "1.2M"], "units"],
  [["900k", "1200"], "units"],
  [["5%", "0.5"], "units"],
  [["10", "12O"], "units"],
])("%p cannot share a scale", (cells, kind) => {
  expect(() => column(cells)).toThrow(`Column "amount" mixes ${kind}`);
});

test("a unit written after every value becomes the chart's", () => {
  expect(column(["3.2 s", "4 s"]).display.unit).toBe("s");
  expect(column(["$5M", "$7M"]).display.unit).toBe("M");
  expect(column(["3.2 s"], { unit: "seconds" }).display.unit).toBe("seconds");
  expect(column(["$5", "6"]).display).toEqual(column(["5", "6"]).display);
});

test("lines in different units each carry theirs", () => {
  const { display } = fromText("n,a,b\nx,5M,7k", { chartType: "line" });
  expect([display.unit, ...display.series.map(({ name }) => name)]).toEqual([undefined, "a (M)", "b (k)"]);
});
