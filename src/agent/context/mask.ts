import { excerpt, spill } from "./spill.ts";
import { responseText } from "./tokens.ts";
import type { Result } from "./unanswered.ts";

const PREVIEW_BYTES = 500;

async function previewOf({ part }: Result, scratch: string): Promise<string | undefined> {
  const text = responseText(part);
  const path = await spill(text, scratch);
  if (!path) return undefined;
  const media = part.functionResponse?.parts ? "\nIts media was dropped. Call the tool again to see that." : "";
  return `<masked_result>\n${excerpt(text, PREVIEW_BYTES, "...")}\n</masked_result>\nThe whole result is in ${path}${media}`;
}

/** Saves each result to a file and gives its preview, by call id. One that cannot be saved gets none. */
export async function previewsOf(results: readonly Result[], scratch: string): Promise<Record<string, string>> {
  const previews: Record<string, string> = {};
  for (const result of results) {
    const preview = await previewOf(result, scratch);
    if (preview) previews[result.id] = preview;
  }
  return previews;
}
