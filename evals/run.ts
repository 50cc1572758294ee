import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { version } from "../package.json";
import { EXIT, UserError } from "../src/config/errors.ts";
import { pathsFor } from "../src/config/paths.ts";
import { findCredentials } from "../src/model/credentials/find.ts";
import { errorMessage } from "../src/text/format.ts";
import { evaluate, type Result } from "./evaluate.ts";
import { inFolder } from "./folder.ts";
import { tableOf, totalsOf } from "./report.ts";
import type { Task } from "./task.ts";
import { TASKS } from "./tasks/all.ts";

const FROM_SOURCE = [process.execPath, join(import.meta.dir, "../src/main.ts")];
const OPTIONS = {
  model: { type: "string", default: "auto" },
  runs: { type: "string", default: "1" },
  json: { type: "string" },
  binary: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;
const USAGE = "Usage: bun run evals [--model NAME] [--runs N] [--json FILE] [--binary PATH] [TASK...]";

function taskNamed(name: string): Task {
  const task = TASKS.find((each) => each.name === name);
  if (task) return task;
  throw new UserError(`There is no task "${name}". The tasks are: ${TASKS.map((each) => each.name).join(", ")}.`);
}

/** Tasks run with an empty home folder, so a saved key does not count. */
async function requireCredentials(): Promise<void> {
  const { env } = process;
  const found = await inFolder({}, (home) => findCredentials({ env, paths: pathsFor(home, { HOME: home }) }));
  if (found) return;
  throw new UserError("The evals call the live API, and there is no key. Set GEMINI_API_KEY.", EXIT.authentication);
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const { model, runs, json, binary, help } = values;
  if (help) {
    console.log(USAGE);
    return 0;
  }
  if (!/^[1-9]\d*$/.test(runs)) throw new UserError(`--runs takes a whole number above zero, not "${runs}".`);
  const tasks = positionals.length > 0 ? positionals.map(taskNamed) : TASKS;
  await requireCredentials();

  const agent = { command: binary ? [resolve(binary)] : FROM_SOURCE, model, env: process.env };
  const queue = tasks.flatMap((task) => Array<Task>(Number(runs)).fill(task));
  const startedAt = new Date().toISOString();
  const results: Result[] = [];
  for (const task of queue) {
    console.warn(`[${results.length + 1}/${queue.length}] ${task.name}`);
    results.push(await evaluate(task, agent));
  }

  console.log(tableOf(results));
  const report = { version, model, startedAt, totals: totalsOf(results), results };
  if (json) await Bun.write(json, `${JSON.stringify(report, null, 2)}\n`);
  return results.every(({ passed }) => passed) ? 0 : EXIT.failure;
}

process.exitCode = await main().catch((error) => {
  console.error(errorMessage(error));
  return error instanceof UserError ? error.exitCode : EXIT.failure;
});
