import { expect, test } from "bun:test";
import { writtenText } from "../../../src/text/line.ts";
import { sgrSpans } from "../../../src/text/sgr.ts";

test.each([
  ["1;31", { bold: true, color: 1 }],
  ["97;104", { color: 15, background: 12 }],
  ["38;5;208;3", { color: 208, italic: true }],
  ["48;2;1;2;255;9", { background: "#0102ff", strike: true }],
  ["38:2::16:32:48;4:3", { color: "#102030", underline: true }],
  ["58;5;1;7", { inverse: true }],
  ["1;2;4;31;41;22;4:0;39;49", {}],
  ["31;;1", { bold: true }],
  ["38;5;999", {}],
  ["38;2;1", {}],
])("reads the codes %s", (codes, style) => {
  expect(sgrSpans(`\x1b[${codes}mx`)).toEqual([{ text: "x", style }]);
});

test("a style lasts until it is reset", () => {
  expect(sgrSpans("a\x1b[32mb\x1b[1mc\x1b[md")).toEqual([
    { text: "a", style: {} },
    { text: "b", style: { color: 2 } },
    { text: "c", style: { color: 2, bold: true } },
    { text: "d", style: {} },
  ]);
});

test("other control codes are dropped, and tabs copy as tabs", () => {
  const spans = sgrSpans("\x1b]0;title\x07a\x1b[2J\tb\x07");
  expect(writtenText([{ margin: [], spans }])).toBe("a\tb");
});
