import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { errorMessage, formatBytes } from "../../../text/format.ts";

export const LARGEST_SPILL = 16 * 1024 * 1024;
/** Most outputs are smaller than this, and never touch the disk. */
const HELD_IN_MEMORY = 64 * 1024;

/** A private file for output that is too long for the model. Failing to write it fails nothing else. */
export class Spill {
  private readonly folder: string;
  private readonly path: string;
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  private offeredBytes = 0;
  private failure: string | undefined;

  constructor(scratch: string) {
    this.folder = join(scratch, "output");
    this.path = join(this.folder, `${crypto.randomUUID().slice(0, 13)}.txt`);
  }

  write(chunk: Uint8Array): void {
    const room = LARGEST_SPILL - this.offeredBytes;
    this.offeredBytes += chunk.length;
    if (room <= 0 || this.failure) return;
    this.held.push(chunk.subarray(0, room));
    this.heldBytes += chunk.length;
    if (this.heldBytes > HELD_IN_MEMORY) this.flush();
  }

  /** Brings the file up to date, and tells the model where it is. */
  save(): string {
    if (!this.failure) this.flush();
    if (this.failure) return `The rest could not be saved: ${this.failure}`;
    const part = this.offeredBytes > LARGEST_SPILL ? `The first ${formatBytes(LARGEST_SPILL)} are` : "All of it is";
    return `${part} in ${this.path}`;
  }

  private flush(): void {
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      appendFileSync(this.path, Buffer.concat(this.held), { mode: 0o600 });
    } catch (error) {
      this.failure = errorMessage(error);
    }
    this.held = [];
    this.heldBytes = 0;
  }
}
