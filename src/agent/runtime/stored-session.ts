import { resolve } from "node:path";
import { EXIT, UserError } from "../../config/errors.ts";
import { statOf } from "../../config/files.ts";
import type { Skill } from "../../config/skills.ts";
import { Workspace } from "../../tools/workspace.ts";
import { type AgentEvent, standing } from "../events.ts";
import { newSession, type OpenSession } from "../log/writer.ts";
import type { RuntimeOptions } from "./options.ts";

export async function openStoredSession({ config, session = {}, onNotice }: RuntimeOptions): Promise<OpenSession> {
  if (session.resume === undefined && session.file === undefined) return newSession(config.paths, session.id);
  const { findSession, importSession, listSessions, resumeSession } = await import("../log/store.ts");
  if (session.resume === undefined) return importSession(config, resolve(config.cwd, session.file ?? ""));
  if (session.resume === "latest" && (await listSessions(config)).length === 0) {
    onNotice("warning", "This project has no saved session, so a new one starts.");
    return newSession(config.paths);
  }
  return resumeSession(config, await findSession(config, session.resume));
}

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

export function openWorkspace({ config, overrides }: RuntimeOptions, scratch: string): Workspace {
  const { includeDirectories, fileFiltering } = config.settings.context;
  const named = overrides?.includeDirectories ?? [];
  const workspace = new Workspace({
    root: config.cwd,
    include: [...includeDirectories, ...named],
    scratch,
    home: config.paths.home,
    filtering: fileFiltering,
  });
  const missing = named.find((folder) => !isFolder(workspace.absolute(folder)));
  if (missing) throw new UserError(`--include-directories names ${missing}, which is not a folder.`, EXIT.input);
  return workspace;
}

/** Gives a resumed session's workspace what its calls had left there: skills' folders, and files as the model saw them. */
export function restoreWorkspace(workspace: Workspace, past: readonly AgentEvent[], skills: readonly Skill[]): void {
  const skillsByCall = new Map<string, Skill | undefined>();
  for (const event of standing(past)) {
    if (event.type === "call_started" && event.call.name === "activate_skill") {
      skillsByCall.set(
        event.call.id,
        skills.find(({ name }) => name === event.call.args.name),
      );
    }
    if (event.type !== "call_finished" || event.ending.status !== "success") continue;
    const { seen, change } = event.ending.result;
    const skill = skillsByCall.get(event.id);
    if (seen) workspace.seen.set(seen.path, seen.hash);
    if (change) workspace.seen.set(change.path, change.after);
    if (skill) workspace.include(skill.folder);
  }
}
