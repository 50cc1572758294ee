import { describe, expect, test } from "bun:test";
import { MarkdownStream } from "../../src/markdown/stream.ts";
import { writtenText } from "../../src/text/line.ts";
import { PUBLIC_DATA } from "../support/files.ts";
import { seeded } from "../support/random.ts";
import {
  commonMarkExamples,
  generate,
  linesOf,
  piecesOf,
  renderMarkdown,
  repeat,
  scramble,
  textOf,
  WIDE,
} from "./support.ts";

const layOut = (pieces) => pieces.map((piece) => piece.lines(WIDE));

/** Streams the source, checking that frozen pieces stay, and that the result is that of one chunk and of no pieces. */
function expectSameWhenStreamed(source, chunkLength) {
  const stream = new MarkdownStream();
  let frozen = [];
  const look = () => {
    const isKept = stream.frozen >= frozen.length && frozen.every((piece, index) => stream.pieces[index] === piece);
    if (!isKept) throw new Error(`A frozen piece changed in ${JSON.stringify(source)}`);
    frozen = stream.pieces.slice(0, stream.frozen);
  };
  for (let start = 0; start < source.length; look()) {
    const end = start + chunkLength();
    stream.append(source.slice(start, end));
    start = end;
  }
  stream.finish();
  look();
  expect(stream.frozen).toBe(stream.pieces.length);
  const streamed = layOut(stream.pieces);
  expect(streamed).toEqual(layOut(piecesOf(source)));
  expect(streamed.flat()).toEqual(renderMarkdown(source, WIDE));
}

/** What is on screen after each character. */
function framesOf(source) {
  const stream = new MarkdownStream();
  return [...source].map((character) => {
    stream.append(character);
    return textOf(linesOf(stream.pieces)).join("\n");
  });
}

describe("streamed equals one-shot", () => {
  test("on generated Markdown", () => {
    const random = seeded(1);
    for (let round = 0; round < 60; round++)
      expectSameWhenStreamed(generate(random).source, () => random.between(1, 60));
  });

  test("on scrambled markers", () => {
    const random = seeded(2);
    for (let round = 0; round < 500; round++) expectSameWhenStreamed(scramble(random), () => random.between(1, 4));
  });

  test.skipIf(!PUBLIC_DATA)("on the CommonMark examples", () => {
    for (const source of commonMarkExamples()) expectSameWhenStreamed(source, () => 1);
  });

  test("on a last line of nothing but control codes", () => {
    expectSameWhenStreamed("```\na\n\x1b[0m", () => 1);
  });

  test("on a fence inside a longer fence, split at every offset", () => {
    const source = "````md\n```js\nlet a;\n```\n````\nafter";
    for (let offset = 1; offset < source.length; offset++) {
      const lengths = [offset, source.length];
      expectSameWhenStreamed(source, () => lengths.shift());
    }
  });

  test.each(["", "- ", "# ", "```js\n", "a|b\n-|-\n|"])("on a very long line after %j", (opening) => {
    const random = seeded(3);
    expectSameWhenStreamed(`${opening}${"слово 😀 ".repeat(1200)}\nend`, () => random.between(1, 900));
  });
});

describe("the live tail", () => {
  test("keeps its pieces until their content changes", () => {
    const stream = new MarkdownStream();
    stream.append("```js\nlet a;");
    const [code] = stream.pieces;
    for (const chunk of ["\n", "``", "`\n", "\n", "Next", " words\n"]) {
      stream.append(chunk);
      expect(stream.pieces[0]).toBe(code);
    }
    const [, paragraph] = stream.pieces;
    expect(stream.frozen).toBe(1);
    stream.append("more");
    expect(stream.pieces[1]).not.toBe(paragraph);
  });

  test("shows words before their line ends", () => {
    expect(framesOf("Hello wor").at(-1)).toBe("Hello wor");
  });

  test.each([
    ["a fence", "Run:\n```sh\nls\n```\nDone"],
    ["a table", "Sizes:\n\n| a | b |\n|:--|--:|\n| one | two |\n| six | ten |\n"],
    ["a list and a heading", "Steps\n- one\n- [x] two\n\n## Next"],
    ["inline markup", "Some **bold `code` and *more* text** or ~~not~~, ***both***."],
  ])("never flashes the markup of %s, nor loses a line", (_name, source) => {
    const frames = framesOf(source);
    expect(frames.join("")).not.toMatch(/[`|*~#[-]/);
    const heights = frames.map((frame) => frame.split("\n").length);
    expect(heights).toEqual(heights.toSorted((a, b) => a - b));
    expect(frames.filter((frame) => frame.endsWith("\n"))).toEqual([]);
  });

  test("hides a half-typed address", () => {
    expect(framesOf("See [docs](https://exa").at(-1)).toBe("See docs");
  });

  test.each(["42", "| a |", "**open", "a `b"])("gives %j back as written when the answer ends there", (source) => {
    expect(textOf(linesOf(piecesOf(source)))).toEqual([source]);
  });
});

test("the blank line between blocks starts the later piece, and none stands at either end", () => {
  expect(layOut(piecesOf("\n\n# One\n\n\n\ntwo\n\n\n")).map(textOf)).toEqual([["One"], ["", "two"]]);
  expect(piecesOf(" \n\n")).toEqual([]);
});

test.each([
  ["words", "One two three. ".repeat(1000).trim()],
  ["joined emoji", "👩‍👩‍👧‍👦".repeat(1000)],
  ["no spaces", "x".repeat(8001)],
])("a very long line of %s copies as one line", (_name, text) => {
  const lines = linesOf(piecesOf(text));
  expect(writtenText(lines)).toBe(text);
  expect(textOf(lines).filter((row) => !row.isWellFormed() || /^\u200d|\u200d$/.test(row))).toEqual([]);
});

test("a long table keeps its columns from piece to piece", () => {
  const rows = textOf(linesOf(piecesOf(`|n|name|\n|-|-|\n${repeat(1100, (index) => `|${index}|row|\n`)}`))).slice(2);
  expect(rows).toHaveLength(1100);
  expect(new Set(rows.map((row) => row.indexOf("row"))).size).toBe(1);
});

test("raw Markdown copies as its source", () => {
  const source = "# Title\n\n```js\n\tlet a;\n```\n\n- **one**\n\n| a |\n|---|";
  expect(writtenText(linesOf(piecesOf(source, { raw: true }), { width: 10, ascii: false }))).toBe(source);
});
