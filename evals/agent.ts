import { join } from "node:path";
import * as z from "zod";
import type { VisualizationDisplay } from "../src/charts/display.ts";
import { EXIT, UserError } from "../src/config/errors.ts";
import type { Env } from "../src/config/paths.ts";
import { filesIn, inFolder } from "./folder.ts";
import type { Run, Task } from "./task.ts";

const MOST_TURNS = 25;
const TIMEOUT_MS = 5 * 60_000;

/** `command` starts Pollux. */
export type Agent = { command: readonly string[]; model: string; env: Env };

const event = z.object({
  type: z.string(),
  role: z.string().optional(),
  content: z.string().default(""),
  tool_name: z.string().default(""),
  parameters: z.record(z.string(), z.unknown()).default({}),
  display: z.custom<VisualizationDisplay>().optional(),
  error: z.object({ message: z.string() }).optional(),
  stats: z.object({ total_tokens: z.number() }).optional(),
});

type Event = z.infer<typeof event>;

function flagsFor({ prompt, mode }: Task, model: string): string[] {
  const flags = {
    prompt,
    model,
    "output-format": "stream-json",
    "approval-mode": mode ?? "auto_edit",
    policy: join(import.meta.dir, "policy.toml"),
    "max-turns": MOST_TURNS,
  };
  return ["--skip-trust", ...Object.entries(flags).map(([name, value]) => `--${name}=${value}`)];
}

function summarize(events: readonly Event[]): Pick<Run, "answer" | "calls" | "charts" | "tokens"> {
  const closing = events.slice(events.findLastIndex(({ type }) => type === "tool_result") + 1);
  return {
    answer: closing.map(({ role, content }) => (role === "assistant" ? content : "")).join(""),
    calls: events
      .filter(({ type }) => type === "tool_use")
      .map(({ tool_name, parameters }) => ({ name: tool_name, args: parameters })),
    charts: events.flatMap(({ display }) => display ?? []),
    tokens: events.at(-1)?.stats?.total_tokens ?? 0,
  };
}

async function runIn(cwd: string, home: string, task: Task, { command, model, env }: Agent): Promise<Run> {
  const child = Bun.spawn([...command, ...flagsFor(task, model)], {
    cwd,
    env: { ...env, GEMINI_CLI_HOME: home, POLLUX_HOME: undefined },
    stdio: [task.stdin ? Buffer.from(task.stdin) : "ignore", "pipe", "pipe"],
    timeout: TIMEOUT_MS,
  });
  const [stdout, stderr, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  const events = Bun.JSONL.parse(stdout).map((line) => event.parse(line));
  const message = events.at(-1)?.error?.message ?? stderr.trim();
  // That says nothing about the model, so it must not become a score.
  if (code === EXIT.authentication) throw new UserError(message, code);
  const error = code === 0 ? undefined : `exit ${code}: ${message}`;
  return { before: task.files ?? {}, after: filesIn(cwd), ...summarize(events), error };
}

/** Gives a task to a headless Pollux, in a new project and with an empty home folder. */
export function attempt(task: Task, agent: Agent): Promise<Run> {
  return inFolder({}, (home) => inFolder(task.files ?? {}, (cwd) => runIn(cwd, home, task, agent)));
}
