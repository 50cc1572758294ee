import { isAbsolute, join, resolve } from "node:path";
import { ConfigError, expandHome, readText } from "../files.ts";
import type { Config } from "../load.ts";

/** The text that `GEMINI_SYSTEM_MD` puts in place of the built-in system prompt, if any. */
export function readSystemPrompt({ cwd, env, paths, trust }: Config, warnings: string[]): string | undefined {
  const choice = expandHome(env.GEMINI_SYSTEM_MD?.trim() ?? "", paths.home);
  if (/^(?:0|false)?$/i.test(choice)) return undefined;
  if (trust !== "trusted" && !isAbsolute(choice)) {
    warnings.push("GEMINI_SYSTEM_MD names a file of this folder, which is not trusted. Using the built-in prompt.");
    return undefined;
  }
  const candidates = /^(?:1|true)$/i.test(choice)
    ? [join(cwd, ".pollux", "system.md"), join(cwd, ".gemini", "system.md")]
    : [resolve(cwd, choice)];
  const text = candidates.map((file) => readText(file, warnings)).find((each) => each !== undefined);
  if (text === undefined) throw new ConfigError("GEMINI_SYSTEM_MD", `there is no file ${candidates.join(" or ")}.`);
  return text;
}
