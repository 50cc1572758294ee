import { glyphsFor } from "../../text/glyphs.ts";
import { indent, type Layout, line, type Span, span, spansWidth } from "../../text/line.ts";
import { MUTED } from "../../text/style.ts";
import { truncate } from "../../text/wrap.ts";
import type { Editor } from "../prompt/editor.ts";
import type { Panel } from "../terminal/frame.ts";
import type { Key } from "../terminal/keys.ts";

/** One row of text to type into. */
export class Field {
  constructor(
    private readonly editor: Editor,
    private readonly options: { placeholder?: string; secret?: boolean } = {},
  ) {}

  get text(): string {
    return this.editor.text;
  }

  key(key: Key): boolean {
    return !/enter$|^ctrl\+j$/.test(key.chord) && this.editor.key(key);
  }

  paste(text: string): true {
    this.editor.insert(text.trim().replace(/[\r\n]+/g, " "));
    return true;
  }

  dispose(): void {
    this.editor.destroy();
  }

  draw(layout: Layout, label: readonly Span[]): Panel {
    const labelWidth = spansWidth(label);
    const inner = { ...layout, width: Math.max(1, layout.width - labelWidth) };
    const { lines, caret } = this.content(inner);
    return { lines: indent(lines, label), caret: { x: labelWidth + (caret?.x ?? 0), y: 0 } };
  }

  private content(layout: Layout): Panel {
    const { placeholder = "", secret } = this.options;
    if (this.editor.isEmpty) return { lines: [line(...truncate([span(placeholder, MUTED)], layout))] };
    if (!secret) return this.editor.draw(layout.width, 1);
    const length = Math.min(this.text.length, layout.width);
    return { lines: [line(span(glyphsFor(layout).bullet.repeat(length)))], caret: { x: length, y: 0 } };
  }
}
