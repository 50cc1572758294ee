import type { AgentEvent, Outcome } from "../../agent/events.ts";
import type { Session } from "../../agent/session.ts";
import { EXIT, UserError } from "../../config/errors.ts";
import { writeError } from "../../config/stdio.ts";
import { errorMessage, formatDuration } from "../../text/format.ts";
import { sanitize } from "../../text/sanitize.ts";

/** Why a run did not succeed. `type` is Gemini CLI's name for the kind of error, and `code` the exit code. */
export type Failure = { type: string; message: string; code: number };

/** One of the output formats. */
export type Reporter = {
  start?(session: Session): void;
  event(event: AgentEvent): void;
  warn(text: string): void;
  end(session: Session | undefined, failure: Failure | undefined): void;
};

export type Output = {
  write(text: string): void;
  /** Takes the control codes out of the model's text, unless `--raw-output` was given. */
  clean(text: string): string;
};

export const INVALID_STREAM = "INVALID_STREAM";

const TYPES_BY_EXIT_CODE: Readonly<Record<number, string>> = {
  [EXIT.authentication]: "FatalAuthenticationError",
  [EXIT.input]: "FatalInputError",
  [EXIT.sandbox]: "FatalSandboxError",
  [EXIT.configuration]: "FatalConfigError",
  [EXIT.turnLimit]: "FatalTurnLimitedError",
  [EXIT.diskFull]: "FatalToolExecutionError",
  [EXIT.cancelled]: "FatalCancellationError",
};
const EXIT_CODES_BY_CAUSE: Readonly<Record<string, number>> = {
  credentials: EXIT.authentication,
  turn_limit: EXIT.turnLimit,
  token_limit: EXIT.turnLimit,
  disk_full: EXIT.diskFull,
};

function failure(message: string, code: number): Failure {
  return { type: TYPES_BY_EXIT_CODE[code] ?? "Error", message: sanitize(message), code };
}

export function failureOfError(error: unknown): Failure {
  return failure(errorMessage(error), error instanceof UserError ? error.exitCode : EXIT.failure);
}

export function failureOfOutcome(outcome: Outcome): Failure | undefined {
  if (outcome.status === "cancelled") return failure("The run was cancelled.", EXIT.cancelled);
  if (!("cause" in outcome) || outcome.cause === "hook") return undefined;
  const failed = failure(outcome.message, EXIT_CODES_BY_CAUSE[outcome.cause] ?? EXIT.failure);
  return ["empty", "blocked", "broken_stream"].includes(outcome.cause) ? { ...failed, type: INVALID_STREAM } : failed;
}

/** What an event has to tell whoever reads the warnings. */
export function warningIn(event: AgentEvent): string | undefined {
  if (event.type === "notice") return event.text;
  if (event.type === "turn_ended" && event.outcome.status === "stopped" && event.outcome.cause === "hook") {
    return event.outcome.message;
  }
  if (event.type !== "retry") return undefined;
  return `${event.cause} Attempt ${event.attempt} of ${event.maxAttempts} failed; trying again in ${formatDuration(event.delayMs)}.`;
}

export function warnOnStderr(text: string): void {
  writeError(`pollux: ${sanitize(text)}\n`);
}

/** JSON in which not even the control codes that `JSON.stringify` lets through can reach a terminal. */
export function toJson(value: unknown, indent?: number): string {
  const escaped = (code: string): string => `\\u00${code.charCodeAt(0).toString(16)}`;
  return `${JSON.stringify(value, null, indent).replace(/[\x7f-\x9f]/g, escaped)}\n`;
}
