// What to show of text that is still arriving, so that markup does not flash up and vanish again.

import type { Row } from "./parse/rows.ts";

/** Could still become a fence, a rule, an underline, a list marker or a checkbox. */
const ONLY_MARKERS = /^[\s\d>#*+=_`~|:.)-]*(?:\[[ xX]?\]?)?$/;
const HALF_TYPED_ADDRESS = /!?\[([^[\]]*)\]\([^)]*$/;
const EMPHASIS = /\*{1,3}|~~/g;
const CLOSED_CODE = /(`+)[^`].*?\1/g;

/** Whether the row may turn out to be a table's header. */
export function mayStartTable({ block, text, joiner }: Row): boolean {
  return block.type === "paragraph" && joiner === undefined && text.startsWith("|");
}

/** The markers that would close the emphasis left open in some prose. */
function closersFor(prose: string): string {
  const open: string[] = [];
  for (const { 0: marker, index } of prose.matchAll(EMPHASIS)) {
    const canOpen = !/\w/.test(prose[index - 1] ?? "") && /[^\s.,:;/)]/.test(prose[index + marker.length] ?? "");
    if (open.at(-1) === marker) open.pop();
    else if (canOpen) open.push(marker);
  }
  return open.reverse().join("");
}

function closeInlineMarkup(text: string): string {
  let end = text.length;
  while (/[\s*~`]/.test(text[end - 1] ?? "")) end--;
  const trimmed = text.slice(0, end);
  const [prose = "", openCode] = trimmed.replace(CLOSED_CODE, "code").split(/(`+)/);
  if (openCode) return trimmed + openCode + closersFor(`${prose}code`);
  return (HALF_TYPED_ADDRESS.test(prose) ? trimmed.replace(HALF_TYPED_ADDRESS, "$1") : trimmed) + closersFor(prose);
}

/** The text to show for an unfinished line that reads as `row`, or nothing to wait for more. */
export function preview(text: string, row: Row): string | undefined {
  if (ONLY_MARKERS.test(text) || row.block.type === "table" || mayStartTable(row)) return undefined;
  return row.block.type === "code" ? text.trimEnd() : closeInlineMarkup(text);
}
