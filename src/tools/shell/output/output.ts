import { formatBytes } from "../../../text/format.ts";
import { Spill, type SpillPlace } from "../../spill.ts";
import { ByteQueue } from "./byte-queue.ts";
import { coloredRow, Excerpt, HEAD_SHARE, plainRow } from "./excerpt.ts";
import { type Row, Screen } from "./screen.ts";

/** The most that is decoded and drawn in one turn of the event loop. */
const SLICE_BYTES = 2048;
const DISPLAY_LIMIT = 16_000;
const LIVE_LIMIT = 4000;
/** Colour codes and wide characters take more bytes than they leave characters. */
const BYTES_PER_CHARACTER = 3;
const GAP = Symbol("gap");

const BINARY_SIGN = /\0{4}|\ufffd/;
const BINARY_STRETCH = /[\0\ufffd].*[\0\ufffd]/s;

export type Snapshot = {
  /** Plain text for the model. */
  text: string;
  /** Where to find what `text` leaves out, if it leaves anything out. */
  rest?: string;
  display?: { type: "terminal"; text: string };
};

/** Lone zeros in valid text are separators, as from `find -print0`. */
function withoutBinary(text: string): string {
  if (!text.includes("\0")) return text;
  return BINARY_SIGN.test(text) ? text.replace(BINARY_STRETCH, "[binary data]") : text.replaceAll("\0", "␀");
}

/** Bytes that follow a gap start anywhere, even within a character or a colour code. */
function fromFirstWholeLine(text: string): string {
  const whole = text.slice(text.search(/[\r\n]/) + 1);
  return (whole.trim() ? whole : text).replace(/^\ufffd+/, "");
}

function lastSlice(before: Uint8Array, chunk: Uint8Array): Uint8Array {
  return (chunk.length >= SLICE_BYTES ? chunk : Buffer.concat([before, chunk])).subarray(-SLICE_BYTES);
}

/** Rows for bytes that the screen has not caught up with. */
function glimpse(bytes: Uint8Array): Row[] {
  const screen = new Screen();
  screen.write(withoutBinary(fromFirstWholeLine(new TextDecoder().decode(bytes, { stream: true }))));
  return screen.rows;
}

function lastRows(rows: readonly Row[]): string {
  let text = "";
  for (const row of rows.toReversed()) {
    if (text.length >= LIVE_LIMIT) break;
    text = coloredRow(row) + text;
  }
  return text.trimEnd();
}

/**
 * All that a command prints, in bounded memory. Writing only queues bytes, and drops the oldest when too many wait.
 * They are drawn a slice at a time when somebody looks, so a flood costs little more than reading it.
 */
export class Output {
  private readonly backlog = new ByteQueue();
  /** Slices that will be drawn whatever arrives meanwhile. */
  private readonly due: (Uint8Array | typeof GAP)[] = [];
  private readonly forModel: Excerpt;
  private readonly forUser = new Excerpt(DISPLAY_LIMIT, coloredRow);
  private readonly spill: Spill;
  private readonly backlogLimit: number;
  private screen = this.newScreen();
  private decoder = new TextDecoder();
  private newest: Uint8Array = new Uint8Array();
  private totalBytes = 0;
  private hasOverflowed = false;
  private droppedSinceAdmitting = false;
  private followsGap = false;

  constructor(limit: number, place: SpillPlace) {
    this.forModel = new Excerpt(limit, plainRow);
    this.spill = new Spill(place);
    this.backlogLimit = Math.max(limit, DISPLAY_LIMIT) * BYTES_PER_CHARACTER;
  }

  write(chunk: Uint8Array): void {
    this.totalBytes += chunk.length;
    this.newest = lastSlice(this.newest, chunk);
    this.spill.write(chunk);
    this.backlog.push(chunk);
    if (this.backlog.size > this.backlogLimit) this.overflow();
  }

  /** The newest rows, in colour. */
  latest(): string {
    if (this.due.length === 0) this.admit(SLICE_BYTES);
    this.drawNext();
    const isBehind = this.backlog.size > 0 || this.due.length > 0;
    return lastRows(isBehind ? glimpse(this.newest) : this.screen.rows);
  }

  /** The head and the tail of everything so far. */
  async snapshot(): Promise<Snapshot> {
    this.admit(this.backlog.size);
    while (this.due.length > 0) {
      this.drawNext();
      await new Promise(setImmediate);
    }
    const gapNote = `[… the middle of ${formatBytes(this.totalBytes)} is left out …]`;
    const forModel = this.forModel.with(this.screen.rows);
    const colored = this.forUser.with(this.screen.rows).text(gapNote);
    return {
      text: forModel.text(gapNote),
      rest: forModel.hasGap ? this.spill.save() : undefined,
      display: colored ? { type: "terminal", text: colored } : undefined,
    };
  }

  private overflow(): void {
    if (!this.hasOverflowed) this.admit(this.backlogLimit * HEAD_SHARE);
    this.hasOverflowed = true;
    const dropped = this.backlog.shift(this.backlog.size - this.backlogLimit);
    this.droppedSinceAdmitting ||= dropped.length > 0;
  }

  private admit(bytes: number): void {
    if (this.droppedSinceAdmitting) this.due.push(GAP);
    this.droppedSinceAdmitting = false;
    for (let admitted = 0; admitted < bytes && this.backlog.size > 0; admitted += SLICE_BYTES) {
      this.due.push(Buffer.concat(this.backlog.shift(SLICE_BYTES)));
    }
  }

  private drawNext(): void {
    const slice = this.due.shift();
    if (slice === GAP) this.skip();
    else if (slice) this.draw(this.decoder.decode(slice, { stream: true }));
  }

  private draw(text: string): void {
    this.screen.write(withoutBinary(this.followsGap ? fromFirstWholeLine(text) : text));
    this.followsGap = false;
  }

  private skip(): void {
    for (const row of this.screen.rows.slice(0, -1)) this.keep(row);
    this.forModel.skip();
    this.forUser.skip();
    this.screen = this.newScreen();
    this.decoder = new TextDecoder();
    this.followsGap = true;
  }

  private newScreen(): Screen {
    return new Screen((row) => this.keep(row));
  }

  private keep(row: Row): void {
    this.forModel.add(row);
    this.forUser.add(row);
  }
}
