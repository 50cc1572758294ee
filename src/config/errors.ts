/** Gemini CLI's exit codes. */
export const EXIT = {
  failure: 1,
  authentication: 41,
  input: 42,
  sandbox: 44,
  configuration: 52,
  turnLimit: 53,
  diskFull: 54,
  cancelled: 130,
} as const;

/** A fault that the user can put right. Its message names the cause and the remedy, and is shown without a stack. */
export class UserError extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.failure,
  ) {
    super(message);
  }
}

/** The `code` of a failed system call, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
