import { basename } from "node:path";
import type { ContentBlock } from "@agentclientprotocol/sdk";
import type { Prompt } from "../../agent/events.ts";
import type { Part } from "../../model/model.ts";
import { isSecretPath } from "../../tools/files/secrets.ts";
import { type Piece, pieceOf } from "../../tools/mcp/content.ts";
import type { Workspace } from "../../tools/workspace.ts";

export type Message = {
  /** To be treated as if it had been typed. */
  text: string;
  /** The content that the editor sent along. */
  attachments: Part[];
  problems: string[];
};

type Embedded = Exclude<ContentBlock, { type: "text" | "resource_link" }>;

function pathOf(uri: string): string | undefined {
  const url = URL.parse(uri);
  return url?.protocol === "file:" && url.host === "" ? Bun.fileURLToPath(url) : undefined;
}

/** A link to a file becomes an `@path`, and so meets the same limits and ignore rules as a typed one. */
function mentionOf({ uri, name }: { uri: string; name: string }, workspace: Workspace): string {
  const path = pathOf(uri);
  return path ? `@"${workspace.shorten(path)}"` : `[${name}](${uri})`;
}

function contentOf(block: Embedded): Piece {
  if (block.type !== "resource") return pieceOf({ type: block.type, data: block.data, mimeType: block.mimeType });
  const { resource } = block;
  if ("text" in resource) return { text: resource.text };
  const { uri, blob, mimeType } = resource;
  return pieceOf({ type: "resource", resource: { uri, blob, mimeType: mimeType ?? undefined } });
}

/** Adds a block to the attachments, and gives the words that stand for it in the text. */
function attach({ attachments, problems }: Message, block: Embedded): string {
  const source = block.type === "resource" ? block.resource.uri : block.type;
  const path = pathOf(source) ?? source;
  if (isSecretPath(path)) {
    problems.push(`${path} was not attached, as it may hold secrets. Ask for it to be read, and approve that.`);
  } else {
    const { text, media } = contentOf(block);
    attachments.push({ text: `\n--- ${source} ---\n${text}\n` });
    if (media) attachments.push({ inlineData: media });
    else if (block.type !== "resource") problems.push(text);
  }
  return `[${basename(path)}]`;
}

export function readMessage(blocks: readonly ContentBlock[], workspace: Workspace): Message {
  const message: Message = { text: "", attachments: [], problems: [] };
  const append = (words: string): void => {
    const needsSpace = /\S/.test(message.text.slice(-1)) && /^\S/.test(words);
    message.text += needsSpace ? ` ${words}` : words;
  };
  for (const block of blocks) {
    if (block.type === "text") append(block.text);
    else if (block.type === "resource_link") append(mentionOf(block, workspace));
    else append(attach(message, block));
  }
  return { ...message, text: message.text.trim() };
}

export function withAttachments(prompt: Prompt, attachments: readonly Part[]): Prompt {
  if (attachments.length === 0) return prompt;
  return { ...prompt, parts: [...(prompt.parts ?? [{ text: prompt.text }]), ...attachments] };
}
