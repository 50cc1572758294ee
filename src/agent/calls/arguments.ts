import type * as z from "zod";
import { isObject, type JsonObject } from "../../config/json.ts";
import { jsonIn } from "../../text/json.ts";

type Issue = z.core.$ZodIssue;

function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, key) => Object(value)[key], root);
}

/** What a quoted value stands for, or the text itself where that is not plain. */
function unquoted(text: string, expected: string): unknown {
  const value = jsonIn(expected === "boolean" ? text.toLowerCase() : text);
  if (expected === "array") return Array.isArray(value) ? value : [text];
  return value !== null && typeof value === expected ? value : text;
}

/**
 * A copy of refused arguments without the slips whose meaning is certain: null for a value that is left out, a quoted
 * number, flag, list or object, and one string for a list of them. Sending those back would cost a whole request.
 */
export function mended(args: JsonObject, issues: readonly Issue[]): JsonObject {
  const copy = structuredClone(args);
  for (const issue of issues) {
    const holder = valueAt(copy, issue.path.slice(0, -1));
    const key = issue.path.at(-1);
    if (!isObject(holder) || typeof key !== "string") continue;
    const value = holder[key];
    if (value === null) delete holder[key];
    if (typeof value === "string" && issue.code === "invalid_type") holder[key] = unquoted(value, issue.expected);
  }
  return copy;
}

/** What is wrong with the arguments, on one line. */
export function problemsIn(args: JsonObject, issues: readonly Issue[]): string {
  const problems = issues.map(({ path, message }) => {
    const words = message.replace(/^Invalid input: |\.$/g, "");
    if (path.length === 0) return words;
    const name = path.join(".");
    return valueAt(args, path) === undefined ? `${name} is missing` : `${name} is wrong (${words})`;
  });
  return problems.join("; ");
}
