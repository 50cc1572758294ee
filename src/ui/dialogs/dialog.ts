import { glyphsFor } from "../../text/glyphs.ts";
import { type Layout, type Line, line, type Span, span, spansWidth } from "../../text/line.ts";
import { MUTED, type Style } from "../../text/style.ts";
import { textWidth } from "../../text/width.ts";
import { truncate } from "../../text/wrap.ts";
import type { Panel } from "../terminal/frames/frame.ts";
import type { Key } from "../terminal/keys.ts";

/** Something that takes the keyboard and the bottom of the screen until it is closed. */
export type Dialog = {
  draw(layout: Layout, mostRows: number): Panel;
  /** Whether it had a use for the key. */
  key(key: Key): boolean;
  paste?(text: string): boolean;
  scroll?(rows: number): void;
  dispose?(): void;
};

/** Makes a dialog, given the function that closes it with a result. */
export type DialogMaker<Result> = (close: (result: Result | undefined) => void) => Dialog;

export function isDismissal({ chord }: Key): boolean {
  return chord === "escape" || chord === "ctrl+c";
}

/** A rule across the screen, with an optional title set into it. */
export function ruleLine(layout: Layout, title: readonly Span[] = [], style: Style = MUTED): Line {
  const { rule } = glyphsFor(layout);
  const fitted = truncate(title, { ...layout, width: layout.width - 4 });
  const lead = title.length > 0 ? [span(`${rule} `, style), ...fitted, span(" ")] : [];
  return line(...lead, span(rule.repeat(Math.max(0, layout.width - spansWidth(lead))), style));
}

/** Hints in a row. Those at the end that do not fit are left out whole. */
export function hintLine(layout: Layout, ...hints: readonly (string | false | undefined)[]): Line {
  const shown = hints.filter(Boolean);
  const text = (): string => shown.join(` ${glyphsFor(layout).dot} `);
  while (shown.length > 1 && textWidth(text()) > layout.width) shown.pop();
  return line(...truncate([span(text(), MUTED)], layout));
}
