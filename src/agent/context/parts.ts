import type { Content, Part } from "../../model/model.ts";
import type { CallEnding } from "../events.ts";

/** The value that the API takes in place of a thought signature. */
const BYPASS_SIGNATURE = "skip_thought_signature_validator";

export const fromUser = (parts: Part[]): Content => ({ role: "user", parts });
export const fromModel = (parts: Part[]): Content => ({ role: "model", parts });

export const partsOf = (messages: readonly Content[]): Part[] => messages.flatMap((message) => message.parts ?? []);
export const textOf = (parts: readonly Part[]): string => parts.map((part) => part.text ?? "").join("");

export const hasCalls = (message: Content | undefined): boolean =>
  message?.parts?.some((part) => part.functionCall) ?? false;

export function hasContent(part: Part): boolean {
  return Object.entries(part).some(([key, value]) => key !== "thoughtSignature" && Boolean(value));
}

/** A reply's first call needs a signature. Imported calls and those of older models have none. */
export function signed(parts: Part[]): Part[] {
  const first = parts.find((part) => part.functionCall);
  if (!first || first.thoughtSignature) return parts;
  return parts.map((part) => (part === first ? { ...part, thoughtSignature: BYPASS_SIGNATURE } : part));
}

export function withBypassSignatures(message: Content): Content {
  if (message.role !== "model") return message;
  return fromModel(signed((message.parts ?? []).map(({ thoughtSignature: _, ...part }) => part)));
}

type Call = NonNullable<Part["functionCall"]>;

export function responseTo({ id, name }: Call, response: { output: string } | { error: string }): Part {
  return { functionResponse: { ...(id && { id }), name, response } };
}

export function responseFor(call: Call, ending: CallEnding): Part {
  if (ending.status !== "success") return responseTo(call, { error: ending.message });
  const { output, media } = ending.result;
  const part = responseTo(call, { output });
  if (!media?.length) return part;
  return { functionResponse: { ...part.functionResponse, parts: media.map((inlineData) => ({ inlineData })) } };
}
