import { statSync } from "node:fs";
import { resolve } from "node:path";
import { EXIT, UserError } from "../../config/errors.ts";
import { Workspace } from "../../tools/workspace.ts";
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
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

export function openWorkspace({ config, overrides }: RuntimeOptions, scratch: string): Workspace {
  const { includeDirectories, fileFiltering } = config.settings.context;
  const named = overrides?.includeDirectories ?? [];
  const missing = named.find((folder) => !isFolder(resolve(config.cwd, folder)));
  if (missing) throw new UserError(`--include-directories names ${missing}, which is not a folder.`, EXIT.input);
  return new Workspace({
    root: config.cwd,
    include: [...includeDirectories, ...named],
    scratch,
    filtering: fileFiltering,
  });
}
