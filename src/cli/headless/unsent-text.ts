/** Follows a reply across retries, for output that cannot be taken back: what a new attempt repeats is not sent twice. */
export class UnsentText {
  private sent = "";
  private attempt: string | undefined;

  startReply(): void {
    this.sent = "";
    this.attempt = undefined;
  }

  retry(): void {
    this.attempt = "";
  }

  /** The part of a chunk to send. An attempt that goes another way starts afresh on a new line. */
  take(chunk: string): string {
    if (this.attempt === undefined) {
      this.sent += chunk;
      return chunk;
    }
    const attempt = this.attempt + chunk;
    this.attempt = attempt;
    if (this.sent.startsWith(attempt)) return "";
    const unsent = attempt.startsWith(this.sent) ? attempt.slice(this.sent.length) : `\n${attempt}`;
    this.sent = attempt;
    this.attempt = undefined;
    return unsent;
  }
}
