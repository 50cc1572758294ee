import { existsSync, readFileSync } from "node:fs";
import { applyEdits, createScanner, type Edit, findNodeAtLocation, modify, type Node, parseTree } from "jsonc-parser";
import { errorMessage } from "../text/format.ts";
import { writeAtomically } from "./atomic-write.ts";
import { EXIT, UserError } from "./errors.ts";
import { ConfigError, readText } from "./files.ts";
import { readJson } from "./json.ts";

/** Settings can hold tokens. */
const PRIVATE = 0o600;

let lastEdit: Promise<unknown> = Promise.resolve();

function commaAfter(text: string, node: Node | undefined): Edit | undefined {
  if (!node) return undefined;
  const scanner = createScanner(text, true);
  scanner.setPosition(node.offset + node.length);
  scanner.scan();
  const offset = scanner.getTokenOffset();
  return text[offset] === "," ? { offset, length: 1, content: "" } : undefined;
}

/** The library's own removal takes the neighbours' comments with it. */
function withoutKey(text: string, keys: string[]): string {
  const root = parseTree(text);
  const property = root && findNodeAtLocation(root, keys)?.parent;
  if (!property) return text;
  const siblings = property.parent?.children ?? [];
  const comma = commaAfter(text, property) ?? commaAfter(text, siblings[siblings.indexOf(property) - 1]);
  const end = property.offset + property.length;
  const endsLine = /^,?[ \t]*\n/.test(text.slice(end));
  const before = text.slice(0, property.offset);
  const offset = endsLine ? before.replace(/\n[ \t]*$/, "").length : property.offset;
  return applyEdits(text, [{ offset, length: end - offset, content: "" }, ...(comma ? [comma] : [])]);
}

function withValue(text: string, keys: string[], value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const insertSpaces = !indent.startsWith("\t");
  const edits = modify(text, keys, value, {
    formattingOptions: { insertSpaces, tabSize: insertSpaces ? indent.length : undefined, eol: "\n" },
    // At the end, a new key would come between the last one and its comment.
    getInsertionIndex: () => 0,
  });
  return applyEdits(text, edits);
}

async function rewrite(file: string, keys: string[], value: unknown): Promise<void> {
  // An edit could only do further damage to a file with a syntax error or an unknown encoding.
  const doubts: string[] = [];
  await readJson(file, doubts);
  if (doubts[0]) throw new UserError(`${doubts[0]} Until then it cannot be changed.`, EXIT.configuration);
  const text = readText(file) || "{}\n";
  try {
    const edited = value === undefined ? withoutKey(text, keys) : withValue(text, keys, value);
    if (edited === text) return;
    const usesCrlf = existsSync(file) && readFileSync(file).includes("\r");
    await writeAtomically(file, usesCrlf ? edited.replaceAll("\n", "\r\n") : edited, { mode: PRIVATE });
  } catch (error) {
    throw new ConfigError(file, `could not save ${keys.join(".")} (${errorMessage(error)}).`);
  }
}

/** Sets one value of a JSON file, or removes it if `undefined`, keeping comments and layout. Edits take turns. */
export function editJson(file: string, keys: string[], value: unknown): Promise<void> {
  const edit = lastEdit.then(() => rewrite(file, keys, value));
  lastEdit = edit.catch(() => {});
  return edit;
}
