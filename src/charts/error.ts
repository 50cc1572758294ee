import { EXIT, UserError } from "../config/errors.ts";
import { sanitize } from "../text/sanitize.ts";

const LONGEST_QUOTE = 60;
const LONGEST_LIST = 12;

/** Data or options that cannot be charted as they are. */
export class ChartError extends UserError {
  constructor(message: string) {
    super(message, EXIT.input);
  }
}

/** Outside text as it may stand in a message: short, on one line and in quotes. */
export function quote(text: string | number): string {
  const whole = String(text);
  const start = sanitize(whole.slice(0, LONGEST_QUOTE)).replace(/\s+/g, " ").toWellFormed();
  return `"${start}${whole.length > LONGEST_QUOTE ? "..." : ""}"`;
}

export function quoteAll(texts: readonly string[]): string {
  const shown = texts.slice(0, LONGEST_LIST).map(quote).join(", ");
  return texts.length > LONGEST_LIST ? `${shown} and ${texts.length - LONGEST_LIST} more` : shown;
}
