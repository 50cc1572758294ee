import { plural } from "../text/format.ts";
import { applyRestore, planRestore, type RestorePlan } from "../tools/files/rewind.ts";
import type { Agent } from "./turn/agent.ts";

export type RewindPlan = {
  /** The oldest prompt that is taken back. */
  promptId: number;
  text: string;
  /** How many prompts are taken back. */
  prompts: number;
  /** Empty this to rewind the conversation alone. */
  files: RestorePlan;
};

export async function planRewind({ journal, workspace }: Agent, promptId: number): Promise<RewindPlan> {
  const undone = journal.pointsFrom(promptId);
  const files = await planRestore(
    workspace,
    undone.flatMap((point) => point.changes),
  );
  return { promptId, text: undone[0].text, prompts: undone.length, files };
}

function report({ workspace }: Agent, prompts: number, files: RestorePlan): string {
  const left = files.filter((step) => step.action === "leave");
  const undone = files.length - left.length;
  const edits = undone > 0 ? ` and the edits to ${plural(undone, "file")}` : "";
  return [
    `Took back ${plural(prompts, "prompt")}${edits}. What shell commands did is not undone.`,
    ...left.map(({ path, reason }) => `${workspace.shorten(path)} was left alone. ${reason}`),
  ].join("\n");
}

/** Resolves with what became of each file. */
export async function rewind(agent: Agent, { promptId, files }: RewindPlan): Promise<RestorePlan> {
  const { journal, workspace } = agent;
  const prompts = journal.pointsFrom(promptId).length;
  // The history of that time may since have been compressed, so only the log has it.
  const events = await journal.log.read();
  journal.log.requireRoom();
  const restored = await applyRestore(workspace, files);
  const rewound = { type: "rewound", toPrompt: promptId } as const;
  journal.refold([...events, rewound]);
  journal.emit(rewound);
  journal.emit({ type: "notice", level: "info", text: report(agent, prompts, restored) });
  return restored;
}
