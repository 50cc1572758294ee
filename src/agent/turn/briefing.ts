import { abortable } from "../../model/waiting.ts";
import type { Agent } from "./agent.ts";

const PLAN_ENDED = "Plan mode is over. You may change files and run commands again, subject to the user's approval.";

function planStarted(plans: string): string {
  return `Plan mode is on. Read and search, but change nothing in the workspace. Write your plan as a Markdown file in \
${plans}, the only folder that you may write to, and then call exit_plan_mode to ask the user to approve it.`;
}

export async function tellContext({ journal, contextFor }: Agent, signal: AbortSignal): Promise<void> {
  if (!contextFor) return;
  const isFirst = !journal.history.isIntroduced;
  const text = await abortable(contextFor.prompt(isFirst), signal);
  if (isFirst) journal.emit({ type: "context", text: text ?? "", topic: "session" });
  else if (text) journal.emit({ type: "context", text });
}

/** The mode is told in the conversation, since a change to the system prompt would empty the API's cache. */
export function tellMode({ journal, modes, workspace }: Agent): void {
  const isPlanning = modes.current === "plan";
  if (isPlanning === journal.history.isPlanning) return;
  if (isPlanning) journal.emit({ type: "context", text: planStarted(workspace.plans), topic: "plan_started" });
  else journal.emit({ type: "context", text: PLAN_ENDED, topic: "plan_ended" });
}
