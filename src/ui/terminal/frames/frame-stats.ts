import type { Paint, Row } from "./frame.ts";

type FrameSample = { readonly ms: number; readonly bytes: number };

const SAMPLES_KEPT = 240;

/** The flicker detector, and what recent frames cost. */
export class FrameStats {
  frames = 0;
  bytes = 0;
  /** Frames that overflowed the screen or repainted all of it without cause. */
  flickers = 0;
  readonly recent: FrameSample[] = [];
  private previous: readonly Row[] = [];

  /** The next frame has cause to repaint everything, such as a new size. */
  expectRepaint(): void {
    this.previous = [];
  }

  add({ output, rows, rowsRepainted }: Paint, screenRows: number, ms: number): void {
    const bytes = Buffer.byteLength(output);
    const overflows = rows.length > screenRows || rows.some((row) => row.overflowed);
    const isNeedless =
      rowsRepainted === screenRows && rows.some((row, y) => row.width > 0 && row.output === this.previous[y]?.output);
    this.previous = rows;
    this.frames++;
    this.bytes += bytes;
    if (overflows || isNeedless) this.flickers++;
    if (this.recent.push({ ms, bytes }) > SAMPLES_KEPT) this.recent.shift();
  }
}
