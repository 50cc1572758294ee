import { type KeyBinding, type RenderContext, TextareaRenderable } from "@opentui/core";
import { codeSpans, line, restyle, type Span, spansText } from "../../text/line.ts";
import { sanitize } from "../../text/sanitize.ts";
import { fittingLength } from "../../text/width.ts";
import type { Panel } from "../terminal/frames/frame.ts";
import type { Key } from "../terminal/keys.ts";

/** Text and a cursor, which is an index into it. */
export type Draft = { readonly text: string; readonly cursor: number };

const TAB_WIDTH = 4;
const BINDINGS: KeyBinding[] = [
  { name: "home", action: "line-home" },
  { name: "end", action: "line-end" },
  { name: "h", ctrl: true, action: "backspace" },
  { name: "z", meta: true, action: "undo" },
  { name: "z", meta: true, shift: true, action: "redo" },
  { name: "_", ctrl: true, action: "undo" },
];

function clean(text: string): string {
  return sanitize(text.replace(/\r\n?/g, "\n"));
}

/** OpenTUI's text area, which does the editing, wrapping and undoing, drawn as our own lines. */
export class Editor {
  private readonly area: TextareaRenderable;

  constructor(context: RenderContext) {
    this.area = new TextareaRenderable(context, { wrapMode: "word", keyBindings: BINDINGS, scrollMargin: 0 });
    this.area.editBuffer.setTabWidth(TAB_WIDTH);
  }

  get text(): string {
    return this.area.plainText;
  }

  get isEmpty(): boolean {
    return this.area.editBuffer.getLineCount() === 1 && this.area.editBuffer.getEOL().offset === 0;
  }

  get isDestroyed(): boolean {
    return this.area.isDestroyed;
  }

  get draft(): Draft {
    return { text: this.text, cursor: this.area.editBuffer.cellOffsetToStringIndex(this.area.cursorOffset) };
  }

  set draft({ text, cursor }: Draft) {
    this.area.clearSelection();
    if (text !== this.text) this.area.replaceText(text);
    this.area.cursorOffset = this.area.editBuffer.stringIndexToCellOffset(cursor);
  }

  /** The cursor's line up to the cursor. Unlike `text`, it costs nothing in a huge draft. */
  get beforeCursor(): { text: string; isFirstLine: boolean } {
    const { row, col } = this.area.logicalCursor;
    return { text: this.area.getTextRangeByCoords(row, 0, row, col), isFirstLine: row === 0 };
  }

  /** Whether the cursor has no row left to move to in this direction. */
  isAtEdge(direction: 1 | -1): boolean {
    const { editorView } = this.area;
    const row = editorView.getViewport().offsetY + editorView.getVisualCursor().visualRow;
    return direction < 0 ? row <= 0 : row >= editorView.getTotalVirtualLineCount() - 1;
  }

  /** Replaces everything, in a way that can be undone. */
  replace(text: string): void {
    const cleaned = clean(text);
    this.draft = { text: cleaned, cursor: cleaned.length };
  }

  /** Replaces the `length` code units before the cursor. */
  replaceBeforeCursor(length: number, inserted: string): void {
    const { text, cursor } = this.draft;
    const head = text.slice(0, cursor - length) + clean(inserted);
    this.draft = { text: head + text.slice(cursor), cursor: head.length };
  }

  insert(text: string): void {
    this.area.insertText(clean(text));
  }

  key(key: Key): boolean {
    return this.area.handleKeyPress(key.event);
  }

  /** Drops the text and the record of changes. */
  reset(): void {
    this.area.setText("");
  }

  destroy(): void {
    this.area.destroy();
  }

  /** `marked` is a range of the text to show as selected, in place of the text area's own selection. */
  draw(width: number, mostRows: number, marked?: { start: number; end: number }): Panel & { totalRows: number } {
    const { editorView, editBuffer } = this.area;
    if (editorView.getViewport().width !== width) editorView.setViewportSize(width, mostRows);
    const totalRows = editorView.getTotalVirtualLineCount();
    const height = Math.max(1, Math.min(totalRows, mostRows));
    const { offsetY } = editorView.getViewport();
    editorView.setViewport(0, Math.max(0, Math.min(offsetY, totalRows - height)), width, height, false);

    const { visualRow, visualCol } = editorView.getVisualCursor();
    const { lineStartCols, lineWidthCols } = editorView.getLineInfo();
    const selected = marked
      ? { start: editBuffer.stringIndexToCellOffset(marked.start), end: editBuffer.stringIndexToCellOffset(marked.end) }
      : this.area.getSelection();
    const lines = Array.from({ length: height }, (_, row) => {
      const start = lineStartCols[row] ?? 0;
      const spans = codeSpans(this.area.getTextRange(start, start + (lineWidthCols[row] ?? 0)));
      return line(...(selected ? invert(spans, selected.start - start, selected.end - start) : spans));
    });
    return { lines, caret: { x: Math.min(visualCol, width), y: Math.min(visualRow, height - 1) }, totalRows };
  }
}

function invert(spans: Span[], fromCell: number, toCell: number): Span[] {
  const text = spansText(spans);
  return restyle(spans, fittingLength(text, fromCell), fittingLength(text, toCell), { inverse: true });
}
