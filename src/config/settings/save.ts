import { join } from "node:path";
import { editJson } from "../edit-json.ts";
import { ConfigError } from "../files.ts";
import type { JsonObject } from "../json.ts";
import type { Config } from "../load.ts";
import { SETTINGS_FILE } from "./layers.ts";
import { validate } from "./validate.ts";

export type Scope = "user" | "project";
type Place = Pick<Config, "cwd" | "paths">;

export function settingsFile({ cwd, paths }: Place, scope: Scope): string {
  return join(scope === "user" ? paths.user : join(cwd, ".pollux"), SETTINGS_FILE);
}

/**
 * Saves one setting in Pollux's own file, or removes it if `value` is `undefined`. `key` is dotted, or a list where a
 * part holds dots. A loaded `Config` does not change.
 */
export async function saveSetting(config: Place, scope: Scope, key: string | string[], value: unknown): Promise<void> {
  const file = settingsFile(config, scope);
  const keys = typeof key === "string" ? key.split(".") : key;
  if (value !== undefined) {
    const nested = keys.reduceRight((inner, part) => ({ [part]: inner }), value as unknown) as JsonObject;
    const { faults, ignored } = validate(nested);
    if (ignored[0]) throw new ConfigError(file, `not saved, as ${ignored[0]} is not a setting.`);
    if (faults[0]) throw new ConfigError(file, `not saved, as ${faults[0].problem}.`);
  }
  await editJson(file, keys, value);
}
