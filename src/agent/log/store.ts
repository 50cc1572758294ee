import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { EXIT, UserError } from "../../config/errors.ts";
import { errorMessage, plural } from "../../text/format.ts";
import type { AgentEvent } from "../events.ts";
import { headerOf, isSessionId, lineOf, type Place, placeOf } from "./format.ts";
import { listSessions, type SessionSummary, type StoreOptions, summarizeLog } from "./listing.ts";
import { lock } from "./lock.ts";
import { Packer } from "./packer.ts";
import { closingEvents, parseLog } from "./reader.ts";
import { type OpenSession, SessionLog } from "./writer.ts";

export { listSessions, type SessionSummary, type StoreOptions };

const SHORTEST_PREFIX = 4;

function choose(sessions: readonly SessionSummary[], wanted: string): SessionSummary[] {
  if (wanted === "latest") return sessions.toSorted((a, b) => a.updatedAt.getTime() - b.updatedAt.getTime()).slice(-1);
  const indexed = /^\d+$/.test(wanted) ? sessions[Number(wanted) - 1] : undefined;
  const exact = sessions.find(({ id }) => id === wanted) ?? indexed;
  if (exact) return [exact];
  return wanted.length < SHORTEST_PREFIX ? [] : sessions.filter(({ id }) => id.startsWith(wanted));
}

/** `wanted` is `latest`, an index in the list, an id or the start of one. */
export async function findSession(options: StoreOptions, wanted: string): Promise<SessionSummary> {
  const named = isSessionId(wanted) ? summarizeLog(placeOf(options.paths.project, wanted).path) : undefined;
  if (named) return named;
  const sessions = await listSessions(options);
  if (sessions.length === 0) throw new UserError("This project has no saved sessions.", EXIT.input);
  const [found, ...others] = choose(sessions, wanted);
  if (found && others.length === 0) return found;
  const problem = `${found ? "More than one" : "No"} session matches ${JSON.stringify(wanted)}.`;
  throw new UserError(`${problem} --list-sessions shows the ${plural(sessions.length, "session")} here.`, EXIT.input);
}

/** Copies a chat of Gemini CLI's into a log, whole or not at all. */
async function importChat({ id, path, startedAt, firstPrompt }: SessionSummary, place: Place): Promise<void> {
  const [{ parseChat }, { eventsOf }] = await Promise.all([import("./gemini-chat.ts"), import("./gemini-import.ts")]);
  const packer = new Packer();
  const events = eventsOf(parseChat(readFileSync(path), path)).map((event) => packer.pack(event));
  const draft = `${place.path}.importing`;
  mkdirSync(dirname(draft), { recursive: true, mode: 0o700 });
  writeFileSync(draft, Buffer.concat([headerOf(id, firstPrompt, startedAt), ...events].map(lineOf)), { mode: 0o600 });
  renameSync(draft, place.path);
}

function load(place: Place, release: () => void): OpenSession {
  const { events: past, hasHeader, isTorn, unreadable } = parseLog(readFileSync(place.path), place.path);
  const log = new SessionLog(place, { release, hasHeader, isTorn });
  for (const event of closingEvents(past)) {
    log.append(event);
    past.push(event);
  }
  if (unreadable > 0) past.push(damageNotice(unreadable, place.path));
  return { id: place.id, log, past, scratch: place.scratch };
}

function damageNotice(lines: number, path: string): AgentEvent {
  return { type: "notice", level: "warning", text: `Skipped ${plural(lines, "unreadable line")} of ${path}.` };
}

/** Locks a session and reads it. Its file stays as it is until the conversation goes on. */
export async function resumeSession({ paths }: StoreOptions, summary: SessionSummary): Promise<OpenSession> {
  const place = placeOf(paths.project, summary.id);
  let release: (() => void) | undefined;
  try {
    release = lock(place.locks, place.id);
    if (summary.source === "gemini" && !existsSync(place.path)) await importChat(summary, place);
    return load(place, release);
  } catch (error) {
    release?.();
    if (error instanceof UserError) throw error;
    throw new UserError(`Session ${summary.id} could not be opened. ${errorMessage(error)}`);
  }
}

/** Deletes a session's log and its scratch folder. */
export function deleteSession({ paths }: StoreOptions, { id, source, path }: SessionSummary): void {
  if (source === "gemini") {
    throw new UserError(`That chat is Gemini CLI's, whose files Pollux never changes. It is in ${path}.`, EXIT.input);
  }
  const place = placeOf(paths.project, id);
  const release = lock(place.locks, id);
  try {
    rmSync(place.path, { force: true });
    rmSync(place.scratch, { recursive: true, force: true });
  } finally {
    release();
  }
}
