import type { ContentBlock } from "@modelcontextprotocol/client";
import type { Media, ToolResult } from "../tool.ts";
import { untrusted } from "../untrusted.ts";

/** Any other type, once in the history, would have the API refuse every later request. */
const READABLE_MEDIA =
  /^(?:image\/(?:png|jpeg|webp|heic|heif)|audio\/(?:wav|mp3|mpeg|aiff|aac|ogg|flac)|application\/pdf)$/;
const TEXTUAL = /^text\/|[/+](?:json|xml)$/;
const MOST_MEDIA_CHARACTERS = 20 * 1024 * 1024;

export type Piece = { text: string; media?: Media };

function binaryPiece(data: string, declared = "application/octet-stream"): Piece {
  const mimeType = declared.replace(/\s*;.*/, "").toLowerCase();
  if (TEXTUAL.test(mimeType)) return { text: Buffer.from(data, "base64").toString() };
  if (!READABLE_MEDIA.test(mimeType)) return { text: `[${mimeType} left out: the model cannot read this type]` };
  if (data.length > MOST_MEDIA_CHARACTERS) return { text: `[${mimeType} left out: too large]` };
  return { text: `[${mimeType} attached]`, media: { mimeType, data } };
}

export function pieceOf(block: ContentBlock): Piece {
  switch (block.type) {
    case "text":
      return { text: block.text };
    case "image":
    case "audio":
      return binaryPiece(block.data, block.mimeType);
    case "resource_link":
      return { text: `Resource ${block.name}: ${block.uri}` };
    case "resource":
      if ("text" in block.resource) return { text: block.resource.text };
      return binaryPiece(block.resource.blob, block.resource.mimeType);
  }
}

export function resultOf(pieces: Piece[]): ToolResult {
  const text = pieces.map((piece) => piece.text).join("\n") || "(empty)";
  const media = pieces.flatMap((piece) => piece.media ?? []);
  return { output: untrusted(text), display: { type: "text", text }, ...(media.length > 0 && { media }) };
}
