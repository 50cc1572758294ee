/** Bytes in the chunks they arrived in, so that those that are dropped are never copied. */
export class ByteQueue {
  size = 0;
  private readonly chunks: Uint8Array[] = [];

  push(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
  }

  /** Removes up to `count` bytes from the front, and gives them. */
  shift(count: number): Uint8Array[] {
    const removed: Uint8Array[] = [];
    const sizeAfter = Math.max(this.size - count, 0);
    while (this.size > sizeAfter) {
      const chunk = this.chunks[0] as Uint8Array;
      const part = chunk.subarray(0, this.size - sizeAfter);
      if (part.length === chunk.length) this.chunks.shift();
      else this.chunks[0] = chunk.subarray(part.length);
      removed.push(part);
      this.size -= part.length;
    }
    return removed;
  }
}
