import { decode } from "../../text/decode.ts";
import { plural } from "../../text/format.ts";
import { sanitize } from "../../text/sanitize.ts";
import { ChartError } from "../error.ts";
import { MOST_LINES, refuseOversized } from "../limits.ts";
import type { Reading } from "./table.ts";

const SAMPLE_LENGTH = 4096;
/** Text may have a stray zero byte; archives and images have many, among other control codes. */
const MOST_STRAY_CONTROLS = 2;
const FENCED = /^\s*(```|~~~)[^\n]*\n([\s\S]*?)\n {0,3}\1/;
const GUESSES = {
  "damaged-utf-8": "Some bytes are not valid UTF-8 and were replaced.",
  "windows-1252": "Read the text as Windows-1252.",
};

function textOf(bytes: Uint8Array, { notes }: Reading): string {
  const { text, guess } = decode(bytes);
  if (guess) notes.push(`${GUESSES[guess]} If labels look wrong, save the file as UTF-8.`);
  return text;
}

function refuseBinary(text: string): void {
  const sample = text.slice(0, SAMPLE_LENGTH).replace(/\0+$/, "");
  if ((sample.match(/[\0-\x08]/g)?.length ?? 0) <= MOST_STRAY_CONTROLS) return;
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
  const decoded = typeof source === "string" ? source : textOf(source, reading);
  refuseBinary(decoded);
  const text = sanitize(decoded.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"));
  refuseLong(text);
  return FENCED.exec(text)?.[2] ?? text;
}
