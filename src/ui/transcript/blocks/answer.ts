import { MarkdownStream } from "../../../markdown/stream.ts";
import type { Piece } from "../../../text/line.ts";
import { wrapText } from "../../../text/wrap.ts";
import type { Block, Detail } from "./block.ts";
import { textPieces, weigh } from "./pieces.ts";

/** The model's words. Nothing is parsed until some of it comes into view. */
export class AnswerBlock implements Block {
  readonly kind = "answer";
  source = "";
  private readonly stream = new MarkdownStream();
  private rawPieces: Piece[] | undefined;
  private height = 1;
  private finished = false;

  append(text: string): void {
    this.source += text;
    this.height += weigh(text);
    this.rawPieces = undefined;
    this.stream.append(text);
  }

  finish(): void {
    this.finished = true;
    this.stream.finish();
  }

  pieces({ raw }: Detail): readonly Piece[] {
    if (!raw) return this.stream.pieces;
    this.rawPieces ??= textPieces(this.source.trimEnd(), (part, { width }) => wrapText(part, width));
    return this.rawPieces;
  }

  weight(): number {
    return this.height;
  }

  settled(): number {
    return this.finished ? Number.POSITIVE_INFINITY : this.stream.frozen;
  }
}
