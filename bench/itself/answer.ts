import type { Reply } from "../harness/api.ts";
import { Prose } from "../harness/prose.ts";
import type { Pty } from "../harness/pty.ts";

/** One kind of Markdown. Every unit holds a mark, by which it is found on the screen. */
export type Shape = { opening: string; unit(prose: Prose, mark: string): string };

export const SHAPES = {
  prose: { opening: "", unit: (prose, mark) => `${prose.sentence()} ${mark}\n\n` },
  fence: { opening: "```ts\n", unit: (prose, mark) => `${prose.statement()} // ${mark}\n` },
  list: { opening: "", unit: (prose, mark) => `- ${prose.words(9)} ${mark}\n` },
  table: {
    opening: "| name | notes | mark |\n|---|---|---|\n",
    unit: (prose, mark) => `| ${prose.words(2)} | ${prose.words(5)} | ${mark} |\n`,
  },
} satisfies Record<string, Shape>;

const BULK_CHUNK_LENGTH = 4096;
const MARK_DIGITS = 7;
/** Longer than a streamed frame waits for the one before, and shorter than the spinner does: no timer is in the way. */
const PAUSE_MS = 45;

let marksMade = 0;

/** An answer that is streamed in step with the screen, so that single chunks can be timed. */
export class Answer {
  private readonly prose = new Prose(1);
  private length = 0;
  private mark = "";

  constructor(
    private readonly reply: Reply,
    private readonly pty: Pty,
    private readonly shape: Shape,
  ) {
    if (shape.opening) reply.say(shape.opening);
  }

  /** Streams at full speed until the answer has this many characters, and they are on the screen. */
  async growTo(length: number): Promise<void> {
    while (this.length < length) {
      let chunk = "";
      while (chunk.length < BULK_CHUNK_LENGTH) chunk += this.nextUnit();
      this.reply.say(chunk);
    }
    await this.pty.until(this.mark);
  }

  timeChunk(): Promise<number> {
    return this.time((text) => this.reply.say(text));
  }

  timeLastChunk(): Promise<number> {
    return this.time((text) => this.reply.finish(text));
  }

  private async time(send: (text: string) => number): Promise<number> {
    await Bun.sleep(PAUSE_MS);
    const sentAt = send(this.nextUnit());
    return this.pty.timeToFrame(sentAt, this.mark);
  }

  private nextUnit(): string {
    this.mark = `M${String(++marksMade).padStart(MARK_DIGITS, "0")}`;
    const unit = this.shape.unit(this.prose, this.mark);
    this.length += unit.length;
    return unit;
  }
}
