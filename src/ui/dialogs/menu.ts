import { glyphsFor } from "../../text/glyphs.ts";
import { type Layout, type Line, line, span, spansWidth } from "../../text/line.ts";
import { MUTED, PLAIN, type Style } from "../../text/style.ts";
import { textWidth } from "../../text/width.ts";
import { truncate } from "../../text/wrap.ts";
import type { Key } from "../terminal/keys.ts";

export type Choice<Value> = { readonly label: string; readonly detail?: string; readonly value: Value };

const STEPS: Readonly<Record<string, number>> = { up: -1, down: 1, "ctrl+p": -1, "ctrl+n": 1 };
const SELECTED: Style = { color: "accent", bold: true };
const LABEL_SHARE = 0.6;
const LONGEST_LABEL = 400;

/** A list with one choice selected. Only the rows in view are drawn. */
export class Menu<Value> {
  private top = 0;

  constructor(
    readonly choices: readonly Choice<Value>[],
    public index = 0,
    private readonly numbered = false,
  ) {}

  get selected(): Choice<Value> | undefined {
    return this.choices[this.index];
  }

  move({ chord }: Key): boolean {
    const step = STEPS[chord];
    if (step && this.choices.length > 0) this.index = (this.index + step + this.choices.length) % this.choices.length;
    return step !== undefined;
  }

  /** The choice that the key picks: the selected one for Enter, or that of its number. */
  pick({ chord }: Key): Choice<Value> | undefined {
    if (chord === "enter") return this.selected;
    return this.numbered && /^[1-9]$/.test(chord) ? this.choices[Number(chord) - 1] : undefined;
  }

  /** With `dimmed`, nothing looks selected. */
  draw(layout: Layout, mostRows: number, { dimmed = false } = {}): Line[] {
    const rows = Math.min(mostRows, this.choices.length);
    this.top = Math.max(this.index - rows + 1, Math.min(this.top, this.index, this.choices.length - rows));
    const shown = this.choices.slice(this.top, this.top + rows);
    const widest = Math.max(0, ...shown.map(({ label, detail }) => (detail ? textWidth(label) : 0)));
    const labelWidth = Math.min(widest, Math.floor(layout.width * LABEL_SHARE));

    return shown.map(({ label, detail }, row) => {
      const index = this.top + row;
      const isSelected = index === this.index && !dimmed;
      const unselected = dimmed ? MUTED : PLAIN;
      const lead = [
        span(isSelected ? `${glyphsFor(layout).prompt} ` : "  ", SELECTED),
        span(this.numbered ? `${index + 1} ` : "", MUTED),
      ];
      const name = [span(label.slice(0, LONGEST_LABEL), isSelected ? SELECTED : unselected)];
      if (!detail) return line(...truncate([...lead, ...name], layout));
      const fitted = truncate(name, { ...layout, width: labelWidth });
      const gap = " ".repeat(labelWidth - spansWidth(fitted) + 2);
      return line(...truncate([...lead, ...fitted, span(gap + detail, MUTED)], layout));
    });
  }
}
