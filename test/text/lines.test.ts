import { expect, test } from "bun:test";
import { toAnsi } from "../../src/text/ansi.ts";
import { decodeText } from "../../src/text/decode.ts";
import { codeSpans, indent, line, lineText, lineWidth, span, spansText, writtenText } from "../../src/text/line.ts";
import { createTheme } from "../../src/text/theme.ts";
import { truncate, wrap, wrapText } from "../../src/text/wrap.ts";
import { seeded } from "../support/random.ts";

const WORDS = ["a", "parser", "漢字かな交じり", "👩‍👩‍👧‍👦", "⚠", "⚠️", "🇳🇴", "e\u0301", "привет", "x".repeat(50)];

test("wrapping loses nothing and overflows no row, at any width", () => {
  const random = seeded(1);
  for (let width = 2; width <= 120; width++) {
    const words = random.times(1, 40, () => `${random.pick(WORDS)}${random.pick([" ", "", "  "])}`);
    const spans = [...words, "end"].map((word) => span(word, { bold: random.chance(0.5) }));
    for (const breaks of ["words", "code"]) {
      const rows = wrap(spans, width, breaks);
      expect(writtenText(rows)).toBe(spansText(spans));
      expect(Math.max(...rows.map(lineWidth))).toBeLessThanOrEqual(width);
    }
  }
});

test("prose breaks between words", () => {
  expect(wrapText("the quick brown fox", 10).map(lineText)).toEqual(["the quick", "brown fox"]);
});

test("copied text keeps tabs and leaves out margins", () => {
  const rows = indent(wrap(codeSpans("\tcc -o main main.c"), 8, "code"), [span("│ ")]);
  expect(lineText(rows[0])).toBe("│     cc ");
  expect(writtenText(rows)).toBe("\tcc -o main main.c");
});

test("truncation never splits a wide character", () => {
  expect(spansText(truncate([span("漢字漢字")], { width: 6, ascii: false }))).toBe("漢字…");
  expect(spansText(truncate([span("abcdefgh")], { width: 6, ascii: true }))).toBe("abc...");
});

test.each(["\x1b[2J", "\x1b]52;c;aGk=\x07", "\x1bP+q\x1b\\", "\x9b", "\r", "\b", "\u202e"])("%j is dropped", (code) => {
  expect(span(`a${code}b`).text).toBe("ab");
});

test("a link's address cannot end its escape sequence", () => {
  const output = toAnsi([line(span("x", { link: "https://example.com/\x07\x1b[2J" }))], createTheme("terminal"));
  expect(output).toBe("\x1b]8;;https://example.com/%07%1B[2J\x1b\\x\x1b]8;;\x1b\\\n");
});

test("the colourless theme drops exact colours too", () => {
  const spans = [span("a", { color: "added" }), span("b", { color: 1, background: "#102030" })];
  expect(toAnsi([line(...spans)], createTheme("none"))).toBe("ab\n");
});

test.each([
  ["UTF-8 with a mark", Buffer.from("\ufeffcafé\r\nb")],
  ["UTF-16 with a mark", Buffer.from("\ufeffcafé\r\nb", "utf16le")],
  ["big-endian UTF-16 without one", Buffer.from("café\nb", "utf16le").swap16()],
  ["Windows-1252", Buffer.from("café\rb", "latin1")],
])("%s decodes like a clean file", (_name, bytes) => {
  expect(decodeText(bytes)).toBe("café\nb");
});
