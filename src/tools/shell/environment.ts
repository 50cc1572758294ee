import type { Env } from "../../config/paths.ts";

/** What Pollux itself signs in with. The user's other variables, tokens included, are theirs to pass on. */
const SECRET = /^((GEMINI|GOOGLE|POLLUX)_(\w+_)?(API_KEY|ACCESS_TOKEN)(_?\d+)?|GEMINI_CLI_CUSTOM_HEADERS)$/i;

export function withoutSecrets(env: Env): Record<string, string> {
  const kept: Record<string, string> = {};
  for (const [name, value] of Object.entries(env)) {
    if (value !== undefined && !SECRET.test(name)) kept[name] = value;
  }
  return kept;
}

/** The program and arguments that run `text` as a command line. */
export function shellCommand(text: string): string[] {
  if (process.platform === "win32") {
    return [Bun.which("pwsh") ?? "powershell.exe", "-NoProfile", "-NonInteractive", "-Command", text];
  }
  return [Bun.which("bash") ?? "/bin/sh", "-c", "--", text];
}
