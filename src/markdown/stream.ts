import { Lexer } from "marked";
import type { Layout, Line, Piece } from "../text/line.ts";
import { wrapText } from "../text/wrap.ts";

/** An answer as it arrives. For now it is one piece, drawn as written. */
export class MarkdownStream {
  #source = "";
  #pieces: Piece[] | undefined;
  #finished = false;

  append(chunk: string): void {
    this.#source += chunk;
    this.#pieces = undefined;
  }

  finish(): void {
    this.#finished = true;
  }

  get pieces(): readonly Piece[] {
    const source = this.#source.trim();
    this.#pieces ??= source ? [{ lines: (layout) => renderMarkdown(source, layout) }] : [];
    return this.#pieces;
  }

  get frozen(): number {
    return this.#finished ? this.pieces.length : 0;
  }
}

export function renderMarkdown(source: string, layout: Layout): Line[] {
  return wrapText(source.trim(), layout.width);
}

export function codeBlocksIn(source: string): { language: string; code: string }[] {
  return Lexer.lex(source).flatMap((token) =>
    token.type === "code" ? [{ language: token.lang ?? "", code: token.text }] : [],
  );
}
