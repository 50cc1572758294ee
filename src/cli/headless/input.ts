import { fstatSync } from "node:fs";
import { decodeText } from "../../text/decode.ts";
import { formatBytes } from "../../text/format.ts";

const PATIENCE_MS = 1000;
const LARGEST_INPUT = 8 * 1024 * 1024;

/** What was piped in. CI runners leave stdin open and silent, so the first byte is waited for only briefly. */
export async function readPipedInput(warn: (text: string) => void): Promise<string> {
  if (fstatSync(0).isCharacterDevice()) return "";
  const reader = Bun.stdin.stream().getReader();
  const silence = Promise.withResolvers<undefined>();
  const timer = setTimeout(silence.resolve, PATIENCE_MS);
  let next = await Promise.race([reader.read(), silence.promise]);
  clearTimeout(timer);
  if (!next)
    warn("Nothing arrived on stdin within a second, so Pollux goes on without it. Add </dev/null to skip the wait.");

  const chunks: Uint8Array[] = [];
  let size = 0;
  for (; next?.value; next = await reader.read()) {
    chunks.push(next.value);
    size += next.value.length;
    if (size <= LARGEST_INPUT) continue;
    warn(`Stdin is larger than ${formatBytes(LARGEST_INPUT)}, so the rest of it was left out.`);
    const kept = Buffer.concat(chunks).subarray(0, LARGEST_INPUT);
    // Cutting at a line's end cannot split a character, which would make the whole text look like another encoding.
    return decodeText(kept.subarray(0, kept.lastIndexOf("\n") + 1 || undefined));
  }
  return decodeText(Buffer.concat(chunks));
}
