import type { Part } from "../../model/model.ts";

const PER_ASCII_CHARACTER = 0.25;
/** With the above, a three-byte character such as a Han one comes to 1.5 tokens. */
const PER_FURTHER_BYTE = 0.625;
const PER_IMAGE = 3000;
const PER_PDF = 25_800;

export function tokensInText(text: string): number {
  const furtherBytes = Buffer.byteLength(text) - text.length;
  return Math.ceil(text.length * PER_ASCII_CHARACTER + furtherBytes * PER_FURTHER_BYTE);
}

/** What a function response says, be it an output or an error. */
export function responseText({ functionResponse }: Part): string {
  return String(functionResponse?.response?.output ?? functionResponse?.response?.error ?? "");
}

function tokensInPart(part: Part): number {
  if (part.inlineData) return part.inlineData.mimeType === "application/pdf" ? PER_PDF : PER_IMAGE;
  if (part.functionCall) return tokensInText(JSON.stringify(part.functionCall));
  if (part.functionResponse) return tokensInText(responseText(part)) + tokensIn(part.functionResponse.parts ?? []);
  return tokensInText(part.text ?? "");
}

/** An estimate, for what the API has not counted yet. */
export function tokensIn(parts: readonly Part[]): number {
  return parts.reduce((sum, part) => sum + tokensInPart(part), 0);
}
