import { type Agent, attempt } from "./agent.ts";
import { checksOf } from "./checks.ts";
import type { Task } from "./task.ts";

export type Result = {
  task: string;
  passed: boolean;
  /** The claims that did not hold, and Pollux's own error if it had one. */
  failures: string[];
  toolCalls: number;
  tokens: number;
  durationMs: number;
};

export async function evaluate(task: Task, agent: Agent): Promise<Result> {
  const startedAt = performance.now();
  const run = await attempt(task, agent);
  const durationMs = Math.round(performance.now() - startedAt);
  const failures = run.error ? [run.error] : [];
  for (const { claim, holds } of checksOf(task)) {
    if (!(await holds(run))) failures.push(claim);
  }
  const passed = failures.length === 0;
  return { task: task.name, passed, failures, toolCalls: run.calls.length, tokens: run.tokens, durationMs };
}
