const PRINTABLE_ASCII = /^[ -~]*$/;
const JOINS_A_NEIGHBOUR = /[\p{M}\p{Cf}\p{Regional_Indicator}\p{Emoji_Modifier}\u0e33\u0eb3\u1100-\u11ff\uff9e\uff9f]/u;

let segmenter: Intl.Segmenter | undefined;

export function isPrintableAscii(text: string): boolean {
  return PRINTABLE_ASCII.test(text);
}

/** The number of terminal cells that sanitized text takes. */
export function textWidth(text: string): number {
  return Bun.stringWidth(text);
}

export function graphemes(text: string): string[] {
  // Intl.Segmenter is far slower than iterating code points, so it runs only where it can matter.
  if (!JOINS_A_NEIGHBOUR.test(text)) return [...text];
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** The length, in code units, of the longest run of whole graphemes that starts `text` and fits `width`. */
export function fittingLength(text: string, width: number): number {
  if (isPrintableAscii(text)) return Math.max(0, Math.min(text.length, width));
  let length = 0;
  let used = 0;
  for (const grapheme of graphemes(text)) {
    used += textWidth(grapheme);
    if (used > width) break;
    length += grapheme.length;
  }
  return length;
}
