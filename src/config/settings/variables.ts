import { expandHome } from "../files.ts";
import { isObject, type JsonObject } from "../json.ts";
import type { Env } from "../paths.ts";

const VARIABLE = /\$(\w+)|\$\{(\w+)(?::-([^}]*))?\}/g;
/** A hook's shell expands its command, with the right quoting and with variables that only exist by then. */
const SHELL_COMMAND = /^hooks\..+\.hooks\.command$/;
const PATH = /^(?:policyPaths|context\.includeDirectories|.+\.customIgnoreFilePaths|mcpServers\..+\.(?:command|cwd))$/;

export type Surroundings = { env: Env; home: string };

function expandText(text: string, env: Env): string {
  return text.replace(VARIABLE, (written, bare?: string, braced?: string, fallback?: string) => {
    const name = bare ?? braced ?? "";
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    return fallback === undefined ? (value ?? written) : value || fallback;
  });
}

function expandValue(value: unknown, surroundings: Surroundings, key: string): unknown {
  if (Array.isArray(value)) return value.map((item) => expandValue(item, surroundings, key));
  if (isObject(value)) return expandVariables(value, surroundings, `${key}.`);
  if (typeof value !== "string" || SHELL_COMMAND.test(key)) return value;
  const text = expandText(value, surroundings.env);
  return PATH.test(key) ? expandHome(text, surroundings.home) : text;
}

/** Fills in `$VAR`, `${VAR}` and `${VAR:-fallback}` in every string, and a leading `~` in paths. */
export function expandVariables(values: JsonObject, surroundings: Surroundings, prefix = ""): JsonObject {
  return Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, expandValue(value, surroundings, prefix + key)]),
  );
}
