const SAMPLE_BYTES = 64 * 1024;
const FALLBACK = "windows-1252";

/**
 * What a word of common characters looks like in each code page, byte by byte. Where one range lies inside another,
 * the narrower comes first and wins the tie.
 */
const WORDS = [
  ["euc-kr", /(?:[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]){2,}/g],
  ["euc-jp", /(?:[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]){2,}/g],
  ["gbk", /(?:[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]){2,}/g],
  ["big5", /(?:[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]){2,}/g],
  ["shift_jis", /(?:[\x81-\x83\x88-\x98][\x40-\xfc]){2,}/g],
  ["windows-1251", /[\xa8\xb8\xc0-\xff]{3,}/g],
] as const;

export type CodePage = (typeof WORDS)[number][0] | typeof FALLBACK;

const countHighBytes = (bytes: string): number => bytes.replace(/[\x00-\x7f]+/g, "").length;

/** The code page whose words account for most of the non-ASCII bytes. Western text has only scattered ones. */
export function guessCodePage(bytes: Buffer): CodePage {
  const start = bytes.findIndex((byte) => byte > 0x7f);
  const sample = bytes.toString("latin1", start, start + SAMPLE_BYTES);
  let best: CodePage = FALLBACK;
  let mostCovered = countHighBytes(sample) / 2;
  for (const [codePage, word] of WORDS) {
    const covered = countHighBytes(sample.match(word)?.join("") ?? "");
    if (covered > mostCovered) [best, mostCovered] = [codePage, covered];
  }
  return best;
}
