import { type AgentEvent, NO_USAGE } from "../../src/agent/events.ts";
import { newSession } from "../../src/agent/log/writer.ts";
import { pathsFor } from "../../src/config/paths.ts";
import { MODEL } from "../harness/api.ts";
import { endingOf, markdownLines } from "../harness/prose.ts";
import type { Pty } from "../harness/pty.ts";
import type { Stage } from "../harness/stage.ts";

/** `firstWords` and `lastWords` each occur once: at the ends of the first and the last answer. */
export type SavedSession = { id: string; firstWords: string; lastWords: string };

const LINES_PER_ANSWER = 100;

function eventsOf(turn: number, lines: readonly string[]): AgentEvent[] {
  const text = lines.join("") + endingOf(turn);
  return [
    { type: "prompt", id: turn, text: `question${turn}` },
    { type: "reply_started", model: MODEL, strategy: "override" },
    { type: "text", text },
    { type: "reply_finished", model: MODEL, parts: [{ text }], usage: NO_USAGE, durationMs: 0 },
    { type: "turn_ended", outcome: { status: "done" } },
  ];
}

/** Saves a conversation whose answers have at least `lines` lines in all. */
export function saveSession(stage: Stage, lines: number): SavedSession {
  const { id, log } = newSession(pathsFor(stage.cwd, stage.env));
  let turns = 0;
  for (let saved = 0; saved < lines; ) {
    const answer = markdownLines(LINES_PER_ANSWER, ++turns);
    for (const event of eventsOf(turns, answer)) log.append(event);
    saved += answer.length;
  }
  // In place of the compression that keeps the requests of a real session small. The transcript stays whole.
  log.append({ type: "context_cleared" });
  log.close();
  if (log.trouble) throw new Error(log.trouble.message);
  return { id, firstWords: endingOf(1), lastWords: endingOf(turns) };
}

async function showing(pty: Pty, text: string): Promise<Pty> {
  await using stack = new AsyncDisposableStack();
  await stack.use(pty).until(text);
  stack.move();
  return pty;
}

/** Starts Pollux, and waits for the end of the session to be on the screen. */
export function resume(stage: Stage, { id, lastWords }: SavedSession): Promise<Pty> {
  return showing(stage.open("--resume", id), lastWords);
}

/** Starts Pollux, and waits for the status line to name the model, as it does once the agent is loaded. */
export function startEmpty(stage: Stage, ...args: string[]): Promise<Pty> {
  return showing(stage.open(...args), MODEL);
}

/** Waits for the agent to stop working. */
export async function untilAtRest(pty: Pty): Promise<void> {
  await pty.until((text) => !pty.screen.isMidFrame && !text.includes("esc to stop"));
}
