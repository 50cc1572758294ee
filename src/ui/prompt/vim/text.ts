import { graphemes } from "../../../text/width.ts";

/** `end` is exclusive. A linewise range covers whole lines, without the last one's line feed. */
export type Range = { readonly start: number; readonly end: number; readonly linewise?: boolean };

const LONGEST_GRAPHEME = 32;

export function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
}

export function lineEnd(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end === -1 ? text.length : end;
}

export function firstNonBlank(text: string, at: number): number {
  const start = lineStart(text, at);
  return start + text.slice(start, lineEnd(text, at)).search(/\S|$/);
}

export function isEmptyLine(text: string, at: number): boolean {
  return (text[at] ?? "\n") === "\n" && (text[at - 1] ?? "\n") === "\n";
}

/** The place at a column of the line that holds `at`, or that line's end. */
export function atColumn(text: string, at: number, column: number): number {
  const place = Math.min(lineStart(text, at) + column, lineEnd(text, at));
  return place === text.length ? place : previousCharacter(text, nextCharacter(text, place));
}

export function wholeLines(text: string, from: number, to: number): Range {
  return { start: lineStart(text, Math.min(from, to)), end: lineEnd(text, Math.max(from, to)), linewise: true };
}

export function nextCharacter(text: string, at: number): number {
  return at + (graphemes(text.slice(at, at + LONGEST_GRAPHEME))[0]?.length ?? 0);
}

export function previousCharacter(text: string, at: number): number {
  return at - (graphemes(text.slice(Math.max(0, at - LONGEST_GRAPHEME), at)).at(-1)?.length ?? 0);
}

/** In normal mode the cursor stands on a character, never after a line's last. */
export function onCharacter(text: string, at: number): number {
  const cursor = Math.min(at, text.length);
  return cursor === lineEnd(text, cursor) && cursor > lineStart(text, cursor)
    ? previousCharacter(text, cursor)
    : cursor;
}

/** A word is a run of one class. For a `big` word, everything but space is one class. */
export function classAt(text: string, at: number, big: boolean): "space" | "word" | "other" {
  const character = text[at] ?? " ";
  if (/\s/.test(character)) return "space";
  return big || /[\p{L}\p{M}\p{N}_]/u.test(character) ? "word" : "other";
}

/** The run of one class around a position, within its line. */
export function runAt(text: string, at: number, big: boolean): Range {
  const kind = classAt(text, at, big);
  const belongs = (index: number): boolean => text[index] !== "\n" && classAt(text, index, big) === kind;
  let [start, end] = [at, at];
  while (start > 0 && belongs(start - 1)) start--;
  while (end < text.length && belongs(end)) end++;
  return { start, end };
}
