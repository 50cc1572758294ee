import { isUtf8 } from "node:buffer";
import { decodeText, sniffEncoding } from "../../text/decode.ts";
import { plural } from "../../text/format.ts";
import { sanitize } from "../../text/sanitize.ts";
import { ChartError } from "../error.ts";
import { MOST_LINES, refuseOversized } from "../limits.ts";
import type { Reading } from "./table.ts";

const SAMPLE_LENGTH = 4096;
/** Text may have a stray zero byte; archives and images have many, among other control codes. */
const MOST_STRAY_CONTROLS = 2;
const FENCED = /^\s*(```|~~~)[^\n]*\n([\s\S]*?)\n {0,3}\1/;

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** Bytes that are not all UTF-8 are either UTF-8 with some damage, or in a legacy code page. */
function decode(bytes: Uint8Array, { notes }: Reading): string {
  if (sniffEncoding(bytes) || isUtf8(bytes)) return decodeText(bytes);
  const lenient = new TextDecoder().decode(bytes);
  if (count(lenient, /[^\0-\x7f\ufffd]/g) >= count(lenient, /\ufffd/g)) {
    notes.push("Some bytes are not valid UTF-8 and were replaced. If labels look wrong, save the file as UTF-8.");
    return lenient;
  }
  notes.push("Read the text as Windows-1252. If labels look wrong, save the file as UTF-8.");
  return decodeText(bytes);
}

function refuseBinary(text: string): void {
  const sample = text.slice(0, SAMPLE_LENGTH).replace(/\0+$/, "");
  if (count(sample, /[\0-\x08]/g) <= MOST_STRAY_CONTROLS) return;
  throw new ChartError("This is a binary file, not text. If it is a spreadsheet, save it as CSV first.");
}

function refuseLong(text: string): void {
  let lines = 0;
  for (let end = text.indexOf("\n"); end !== -1; end = text.indexOf("\n", end + 1)) {
    if (++lines <= MOST_LINES) continue;
    throw new ChartError(`The data has more than ${plural(MOST_LINES, "line")}. Chart a part or a summary of it.`);
  }
}

/** The data as text with line feeds only, and without colour codes or a code fence round it. */
export function cleanText(source: string | Uint8Array, reading: Reading): string {
  refuseOversized(source.length);
  const decoded = typeof source === "string" ? source : decode(source, reading);
  refuseBinary(decoded);
  const text = sanitize(decoded.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"));
  refuseLong(text);
  return FENCED.exec(text)?.[2] ?? text;
}
