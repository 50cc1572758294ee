import type { Paint } from "./frame.ts";

export type FrameSample = { readonly ms: number; readonly bytes: number; readonly rows: number };

const SAMPLES_KEPT = 240;

/** The flicker detector, and what recent frames cost. */
export class FrameStats {
  frames = 0;
  bytes = 0;
  /** Frames that overflowed the screen or repainted all of it without cause. */
  flickers = 0;
  readonly recent: FrameSample[] = [];

  add(paint: Paint, ms: number): void {
    const bytes = Buffer.byteLength(paint.output);
    this.frames++;
    this.bytes += bytes;
    if (paint.rowsOverflowed > 0 || paint.needless) this.flickers++;
    if (this.recent.push({ ms, bytes, rows: paint.rowsRepainted }) > SAMPLES_KEPT) this.recent.shift();
  }
}
