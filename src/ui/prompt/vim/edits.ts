import type { Draft } from "../editor.ts";
import { follow } from "./motions.ts";
import {
  classAt,
  firstNonBlank,
  lineEnd,
  lineStart,
  nextCharacter,
  previousCharacter,
  type Range,
  runAt,
  wholeLines,
} from "./text.ts";
import { textObject } from "./text-objects.ts";

export type Register = { readonly text: string; readonly linewise: boolean };

function splice(text: string, { start, end }: Range, inserted: string, cursor = start): Draft {
  return { text: text.slice(0, start) + inserted + text.slice(end), cursor };
}

/** What an operator works on. `target` is a motion, a text object, or the operator again for whole lines. */
export function rangeFor(operator: string, target: string, draft: Draft, count: number | undefined): Range | undefined {
  const { text, cursor } = draft;
  if (/^[ia]./.test(target)) return textObject(target, draft);
  if (target === operator) return wholeLines(text, cursor, follow("j", draft, (count ?? 1) - 1)?.to ?? cursor);
  const byWords = target === "w" || target === "W";
  if (byWords && operator === "c" && classAt(text, cursor, true) !== "space") {
    // As in Vim, changing a word leaves the space after it.
    const lastWord = follow(target, draft, (count ?? 1) - 1)?.to ?? cursor;
    return { start: cursor, end: runAt(text, lastWord, target === "W").end };
  }
  const found = follow(target, draft, count);
  if (!found) return undefined;
  if (found.kind === "linewise") return wholeLines(text, cursor, found.to);
  const [start, end] = [Math.min(cursor, found.to), Math.max(cursor, found.to)];
  if (byWords && !count) return { start, end: Math.min(end, lineEnd(text, cursor)) };
  return { start, end: found.kind === "inclusive" ? nextCharacter(text, end) : end };
}

export function remove(text: string, range: Range, { keepLine }: { keepLine: boolean }): Draft {
  if (!range.linewise || keepLine) return splice(text, range, "");
  const isLast = range.end === text.length;
  const withBreak = isLast ? { ...range, start: Math.max(0, range.start - 1) } : { ...range, end: range.end + 1 };
  const removed = splice(text, withBreak, "");
  return { ...removed, cursor: firstNonBlank(removed.text, removed.cursor) };
}

export function put({ text, cursor }: Draft, register: Register, after: boolean, count: number): Draft {
  if (register.linewise) {
    const at = after ? lineEnd(text, cursor) : lineStart(text, cursor);
    const lines = (after ? `\n${register.text}` : `${register.text}\n`).repeat(count);
    return splice(text, { start: at, end: at }, lines, at + Number(after));
  }
  const at = after ? Math.min(nextCharacter(text, cursor), lineEnd(text, cursor)) : cursor;
  const inserted = register.text.repeat(count);
  const result = splice(text, { start: at, end: at }, inserted, at + inserted.length);
  return { ...result, cursor: previousCharacter(result.text, result.cursor) };
}

export function swapCase(text: string, range: Range): Draft {
  const swapped = text
    .slice(range.start, range.end)
    .replace(/\p{L}/gu, (letter) => (letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase()));
  return splice(text, range, swapped, range.end);
}

export function overwrite(text: string, range: Range, character: string): Draft {
  const replaced = text.slice(range.start, range.end).replace(/./gu, () => character);
  return splice(text, range, replaced, Math.max(range.start, range.start + replaced.length - character.length));
}

export function joinLines({ text, cursor }: Draft): Draft {
  const start = lineEnd(text, cursor);
  return start === text.length ? { text, cursor } : splice(text, { start, end: firstNonBlank(text, start + 1) }, " ");
}

/** Where each of the keys that start inserting puts the cursor. */
export const INSERTIONS: Readonly<Record<string, (draft: Draft) => Draft>> = {
  i: (draft) => draft,
  a: ({ text, cursor }) => ({ text, cursor: Math.min(nextCharacter(text, cursor), lineEnd(text, cursor)) }),
  I: ({ text, cursor }) => ({ text, cursor: firstNonBlank(text, cursor) }),
  A: ({ text, cursor }) => ({ text, cursor: lineEnd(text, cursor) }),
  o: (draft) => put(draft, { text: "", linewise: true }, true, 1),
  O: (draft) => put(draft, { text: "", linewise: true }, false, 1),
};
