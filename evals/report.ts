import { formatDuration, formatInteger } from "../src/text/format.ts";
import { sanitize } from "../src/text/sanitize.ts";
import type { Result } from "./evaluate.ts";

type Cost = Pick<Result, "toolCalls" | "tokens" | "durationMs">;
export type Totals = Cost & { runs: number; passed: number; passRate: number };

const HEADINGS = ["Task", "Result", "Calls", "Tokens", "Time"];

export function totalsOf(results: readonly Result[]): Totals {
  const sum = (key: keyof Cost): number => results.reduce((total, result) => total + result[key], 0);
  const passed = results.filter((result) => result.passed).length;
  return {
    runs: results.length,
    passed,
    passRate: passed / results.length,
    toolCalls: sum("toolCalls"),
    tokens: sum("tokens"),
    durationMs: sum("durationMs"),
  };
}

function costCells({ toolCalls, tokens, durationMs }: Cost): string[] {
  return [formatInteger(toolCalls), formatInteger(tokens), formatDuration(durationMs)];
}

function aligned(rows: readonly string[][]): string[] {
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string => cell[column === 0 ? "padEnd" : "padStart"](widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  "));
}

export function tableOf(results: readonly Result[]): string {
  const totals = totalsOf(results);
  const rows = aligned([
    HEADINGS,
    ...results.map((result) => [result.task, result.passed ? "pass" : "FAIL", ...costCells(result)]),
    [`${totals.passed} of ${totals.runs} passed`, `${Math.round(totals.passRate * 100)}%`, ...costCells(totals)],
  ]);
  const reasons = results.flatMap(({ task, failures }) => failures.map((failure) => `\n${task} failed: ${failure}`));
  return sanitize(`${rows.join("\n")}\n${reasons.join("")}`.trimEnd());
}
