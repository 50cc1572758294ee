import { deleteSession, findSession, listSessions } from "../agent/log/store.ts";
import { type Config, loadConfig } from "../config/load.ts";
import { writeOut } from "../config/stdio.ts";
import { AUTO, createCatalog } from "../model/catalog.ts";
import { formatAge, formatInteger } from "../text/format.ts";
import { sanitize } from "../text/sanitize.ts";
import type { Flags } from "./flags/parse.ts";

async function sessionList(config: Config): Promise<string[]> {
  const sessions = await listSessions(config);
  if (sessions.length === 0) return ["This project has no saved sessions."];
  return sessions.map(({ id, source, firstPrompt, updatedAt }, index) => {
    const origin = source === "gemini" ? ", from Gemini CLI" : "";
    return `${index + 1}. ${firstPrompt} (${formatAge(Date.now() - updatedAt.getTime())}${origin}) [${id}]`;
  });
}

function modelList({ settings }: Config): string[] {
  const rows = createCatalog(settings.model.catalog)
    .list()
    .map(({ name, aliases, contextLimit }) => {
      const also = aliases.length > 0 ? `; also ${aliases.join(", ")}` : "";
      return `${name} (${formatInteger(contextLimit)} tokens${also})`;
    });
  return [`${AUTO} (chooses for each prompt)`, ...rows];
}

async function deletion(config: Config, wanted: string): Promise<string[]> {
  const session = await findSession(config, wanted);
  deleteSession(config, session);
  return [`Deleted session ${session.id}: ${session.firstPrompt}`];
}

/** `--list-sessions`, `--delete-session` and `--list-models`. */
export async function runListing(flags: Flags<"main">): Promise<number> {
  const config = await loadConfig({ cwd: process.cwd(), env: process.env, skipTrust: flags["skip-trust"] });
  const rows = [
    ...(flags["delete-session"] ? await deletion(config, flags["delete-session"]) : []),
    ...(flags["list-sessions"] ? await sessionList(config) : []),
    ...(flags["list-models"] ? modelList(config) : []),
  ];
  writeOut(`${sanitize(rows.join("\n"))}\n`);
  return 0;
}
