import { type Container, continueQuotes, ITEM_MARKER } from "./containers.ts";
import { CODE_INDENT, Cursor } from "./cursor.ts";

/** An open fence. It belongs to its list item until it is closed, even if its code is not indented to match. */
export type Fence = {
  readonly marker: string;
  /** Where the marker stands. */
  readonly column: number;
  /** Where the code starts, once its first line has shown that. */
  readonly margin?: number;
  /** In a fence of Markdown, how many examples are open inside it. Models fence those with the same marker. */
  readonly examples?: number;
};

const OPENING = /^(`{3,}(?=[^`]*$)|~{3,})\s*\{?\.?([^\s,:{}]*)/;
const MARKDOWN = /^(?:md|markdown)$/i;

export function openFence(cursor: Cursor): { fence: Fence; language: string } | undefined {
  const [, marker, language = ""] = OPENING.exec(cursor.unindented) ?? [];
  if (!marker) return undefined;
  const examples = MARKDOWN.test(language) ? 0 : undefined;
  return { fence: { marker, column: cursor.column + cursor.indent, examples }, language };
}

/** The fence after a line that may start with its marker, or nothing if the line closes it. */
function afterMarker(fence: Fence, text: string): Fence | undefined {
  if (!text.startsWith(fence.marker)) return fence;
  const { examples } = fence;
  if (/^(?:`+|~+)$/.test(text)) return examples ? { ...fence, examples: examples - 1 } : undefined;
  return examples !== undefined && OPENING.test(text) ? { ...fence, examples: examples + 1 } : fence;
}

/** A line's code and the fence after it. The line may instead have "closed" the fence, or "left" its quote or item. */
export function readInFence(
  fence: Fence,
  containers: readonly Container[],
  line: string,
): { code: string; fence: Fence } | "closed" | "left" {
  const cursor = new Cursor(line);
  if (!continueQuotes(containers, cursor)) return "left";
  const text = cursor.rest.trim();
  const column = cursor.column + cursor.indent;
  const isInItem = containers.at(-1)?.type === "item";
  if (isInItem && column < (fence.margin ?? fence.column) && ITEM_MARKER.test(text)) return "left";

  const next = column < fence.column + CODE_INDENT ? afterMarker(fence, text) : fence;
  if (!next) return "closed";
  const margin = fence.margin ?? (text === "" ? fence.column : Math.min(column, fence.column));
  cursor.skipIndent(Math.max(margin - cursor.column, 0));
  return { code: cursor.rest, fence: next.margin === margin ? next : { ...next, margin } };
}
