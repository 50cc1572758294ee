import { errorMessage } from "../text/format.ts";
import { ConfigError } from "./files.ts";
import type { JsonObject } from "./json.ts";

function faultIn(text: string): string | undefined {
  try {
    Bun.TOML.parse(text);
    return undefined;
  } catch (error) {
    return errorMessage(error);
  }
}

/**
 * Bun does not say where a fault is, so this finds, by halving, how many lines it takes to show the same one. A string
 * that is never closed can be mistaken for an earlier one that spans lines.
 */
function lineOf(fault: string, text: string): number {
  const lines = text.split(/(?<=\n)/);
  let sound = 0;
  let faulty = lines.length;
  while (faulty - sound > 1) {
    const middle = Math.floor((sound + faulty) / 2);
    if (faultIn(lines.slice(0, middle).join("")) === fault) faulty = middle;
    else sound = middle;
  }
  return faulty;
}

/** A fault is a `ConfigError` that names the file and the line. */
export function parseToml(file: string, text: string): JsonObject {
  try {
    return Bun.TOML.parse(text) as JsonObject;
  } catch (error) {
    const fault = errorMessage(error);
    throw new ConfigError(
      `${file}:${lineOf(fault, text)}`,
      `not valid TOML (${fault.replace("TOML Parse error: ", "")}).`,
    );
  }
}
