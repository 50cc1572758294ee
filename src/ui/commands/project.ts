import { resolve } from "node:path";
import { isFolder } from "../../agent/runtime/stored-session.ts";
import { plural } from "../../text/format.ts";
import { askTrust } from "../conversation/first-run.ts";
import { markdownPieces } from "../transcript/blocks/display.ts";
import { reportBlock } from "../transcript/blocks/note.ts";
import { type CommandContext, report, requireIdle } from "./command.ts";

const INIT_PROMPT = `Write a GEMINI.md at the root of this project, for a coding agent that has never seen it.
First read the README, the build configuration and enough of the code. If a GEMINI.md or an AGENTS.md exists, improve it instead.
Say what the project is, how to build, test and lint it (only commands that you found), how the code is laid out, and which conventions are not obvious. Keep it under 60 lines.`;

export async function plan({ conversation, runtime, args }: CommandContext): Promise<void> {
  runtime.setMode("plan");
  if (args) await conversation.send(runtime, args);
  else conversation.note("info", "Plan mode: nothing is changed until you approve a plan. Shift+Tab leaves it.");
}

export function init({ conversation, runtime }: CommandContext): Promise<void> {
  return conversation.work(() => runtime.session.send({ text: "/init", parts: [{ text: INIT_PROMPT }] }));
}

export async function memory({
  conversation,
  runtime: { surroundings, session },
  args,
}: CommandContext): Promise<void> {
  const reloads = args === "reload" || args === "refresh";
  if (!reloads && !["", "list", "show"].includes(args)) throw new Error("/memory takes list, show or reload.");
  if (reloads) await surroundings.reload();
  const { global, project, files } = surroundings.memory;
  const text = [global, project].filter(Boolean).join("\n\n");
  if (reloads) {
    session.inform(`The context files were read again. They now say:\n\n${text || "(nothing)"}`);
    conversation.note("info", `Read ${plural(files.length, "context file")}.`);
  } else if (args === "show" && text) conversation.transcript.add(reportBlock(markdownPieces(text)));
  else {
    const whenEmpty = "None. /init writes one.";
    report(conversation, { title: "Context files", rows: files.map((file) => [file, ""]), whenEmpty });
  }
}

export function directory({ conversation, runtime: { session, config }, args }: CommandContext): void {
  const added = args.startsWith("add ") ? args.slice("add ".length).split(",") : [];
  for (const name of added) {
    const folder = resolve(config.cwd, name.trim().replace(/^~(?=\/|$)/, config.paths.home));
    if (!isFolder(folder)) throw new Error(`${folder} is not a folder.`);
    session.workspace.include(folder);
    session.inform(`You may now also work in ${folder}.`);
  }
  report(conversation, { title: "Workspace", rows: session.workspace.roots.map((root) => [root, ""]) });
}

export async function permissions({ conversation }: CommandContext): Promise<void> {
  requireIdle(conversation, "/permissions");
  if (!(await askTrust(conversation.host, conversation.config))) return;
  await conversation.reloadConfig();
  conversation.note(
    "info",
    `This folder is now ${conversation.config.trust}. That applies from /clear or the next start.`,
  );
}
