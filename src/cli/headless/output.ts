import { EXIT, errorCode } from "../../config/errors.ts";
import { writeError, writeOut } from "../../config/stdio.ts";
import { errorMessage } from "../../text/format.ts";
import { sanitize } from "../../text/sanitize.ts";

/** A headless run's stdout and stderr. Both tend to end up in a CI log, so the key is kept out of them. */
export class Output {
  redact = (text: string): string => text;
  /** Set once stdout takes no more. A reader that has seen enough, such as `head`, is no failure. */
  exitCode: number | undefined;

  constructor(private readonly options: { keepsControls: boolean; onClosed(): void }) {}

  write(text: string): void {
    if (this.exitCode !== undefined) return;
    try {
      if (!writeOut(this.redact(text))) this.close(0);
    } catch (error) {
      this.warn(`The result cannot be written. ${errorMessage(error)}`);
      this.close(errorCode(error) === "ENOSPC" ? EXIT.diskFull : EXIT.failure);
    }
  }

  writeError(text: string): void {
    writeError(this.redact(text));
  }

  warn(text: string): void {
    this.writeError(`pollux: ${sanitize(text)}\n`);
  }

  /** Takes the control codes out of the model's text, unless `--raw-output` was given. */
  clean(text: string): string {
    return this.options.keepsControls ? text : sanitize(text);
  }

  private close(exitCode: number): void {
    this.exitCode = exitCode;
    this.options.onClosed();
  }
}
