export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

const BYTE_ORDER_MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];
const SAMPLE_BYTES = 1024;

/** UTF-16 saved without a mark shows as zeros in every second byte, as long as its text is mostly Latin. */
function unmarkedUtf16(bytes: Uint8Array): Encoding | undefined {
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let highZeros = 0;
  let lowZeros = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[pair * 2] === 0) lowZeros++;
    if (bytes[pair * 2 + 1] === 0) highZeros++;
  }
  if (highZeros > pairs / 2 && lowZeros < pairs / 10) return "utf-16le";
  if (lowZeros > pairs / 2 && highZeros < pairs / 10) return "utf-16be";
  return undefined;
}

/** The Unicode encoding that a file's first bytes give away, and the length of its byte order mark. */
export function sniffEncoding(bytes: Uint8Array): { encoding: Encoding; markLength: number } | undefined {
  for (const [encoding, mark] of BYTE_ORDER_MARKS) {
    if (mark.every((byte, index) => bytes[index] === byte)) return { encoding, markLength: mark.length };
  }
  const encoding = unmarkedUtf16(bytes);
  return encoding && { encoding, markLength: 0 };
}

function decodeAs(encoding: Encoding, bytes: Uint8Array, fatal = false): string {
  return new TextDecoder(encoding as Bun.Encoding, { fatal }).decode(bytes);
}

function decodeAnyEncoding(bytes: Uint8Array): string {
  const sniffed = sniffEncoding(bytes);
  if (sniffed) return decodeAs(sniffed.encoding, bytes);
  try {
    return decodeAs("utf-8", bytes, true);
  } catch {
    return decodeAs("windows-1252", bytes);
  }
}

/** A file as people save it, as clean text: no byte order mark, and line feeds only. Not for files to write back. */
export function decodeText(bytes: Uint8Array): string {
  return decodeAnyEncoding(bytes)
    .replace(/^\ufeff+/, "")
    .replace(/\r+\n|\r/g, "\n");
}
