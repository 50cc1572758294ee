import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { deleteSession, findSession, listSessions } from "../../../src/agent/log/store.ts";
import { newSession } from "../../../src/agent/log/writer.ts";
import { afterTest } from "../../support/cleanup.ts";
import { put } from "../../support/files.ts";
import { responsesIn, resume, startSession, storeWith, tempStore, textsIn, VERSION_1 } from "./harness.ts";

const jsonLines = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

describe("the store", () => {
  function threeSessions() {
    const store = tempStore();
    for (const [id, day, updated] of [
      ["beta-one", 2, 300],
      ["beta-two", 3, 200],
      ["alpha", 1, 100],
    ]) {
      const header = { type: "session", version: 1, id, startedAt: `2026-01-0${day}T00:00:00Z`, firstPrompt: id };
      put(store.paths.project, { [`sessions/${id}.jsonl`]: jsonLines(header), "sessions/notes.txt": "not a log" });
      utimesSync(join(store.paths.project, `sessions/${id}.jsonl`), updated, updated);
    }
    return store;
  }

  test("lists a session with its first prompt on one line", async () => {
    const { send, store, id } = startSession();
    await send("  fix\nthe build");
    expect(await listSessions(store)).toMatchObject([{ id, source: "pollux", firstPrompt: "fix the build" }]);
  });

  test.each([
    ["latest", "beta-one"],
    ["1", "alpha"],
    ["3", "beta-two"],
    ["beta-two", "beta-two"],
    ["beta-o", "beta-one"],
  ])("finds %s", async (wanted, id) => {
    expect((await findSession(threeSessions(), wanted)).id).toBe(id);
  });

  test.each([
    ["0", "No session"],
    ["4", "No session"],
    ["beta", "More than one"],
    ["../sessions/alpha", "No session"],
  ])("explains why %s finds nothing", async (wanted, words) => {
    await expect(findSession(threeSessions(), wanted)).rejects.toThrow(words);
  });

  test.each(["", "..", "../x", "a/b", "a\\b", "a.b", "-a", "a\n", "a".repeat(129), "alpha"])(
    "refuses %j as a new id",
    (id) => {
      expect(() => newSession(threeSessions().paths, id)).toThrow(/cannot be a session id|exists already/);
    },
  );

  test("deletes a session with its scratch folder, but not while it is open", async () => {
    const { session, send, store, scratch, id } = startSession();
    await send("go");
    put(scratch, { "plans/plan.md": "plan" });
    const summary = await findSession(store, id);
    expect(() => deleteSession(store, summary)).toThrow("open in another Pollux");
    await session.close();
    deleteSession(store, summary);
    expect(await listSessions(store)).toEqual([]);
    expect(existsSync(scratch)).toBe(false);
  });
});

describe("the lock", () => {
  test("keeps a second process out until the first is killed", async () => {
    const store = storeWith(VERSION_1);
    const program = `
      const { findSession, resumeSession } = await import(${JSON.stringify(import.meta.resolve("../../../src/agent/log/store.ts"))});
      const store = ${JSON.stringify(store)};
      const { log } = await resumeSession(store, await findSession(store, "saved"));
      log.append({ type: "prompt", id: 4, text: "last words" });
      console.log("open");
      setInterval(() => {}, 1000);`;
    const child = Bun.spawn([process.execPath, "-e", program]);
    afterTest(() => child.kill("SIGKILL"));
    await child.stdout.getReader().read();
    await expect(resume(store, "saved")).rejects.toThrow(`process ${child.pid}`);
    child.kill("SIGKILL");
    await child.exited;
    expect((await resume(store, "saved")).past.at(-2).text).toBe("last words");
  });

  test.skipIf(process.platform !== "linux")("is not held by a new process with an old id", async () => {
    const store = storeWith(VERSION_1);
    put(store.paths.project, { [`locks/saved.${process.pid}.1.old`]: "" });
    expect((await resume(store, "saved")).id).toBe("saved");
  });
});

describe("Gemini CLI's chats", () => {
  const header = { sessionId: "7c1e0000", startTime: "2026-01-02T03:04:05Z", kind: "main" };
  const user = (id, content, more) => ({ id, type: "user", content, ...more });
  const gemini = (id, content, more) => ({ id, type: "gemini", content, ...more });
  const response = (id, output) => ({ functionResponse: { id, name: "glob", response: { output } } });
  const glob = (id, result) => ({ id: `glob__${id}`, name: "glob", args: { pattern: "*" }, result });
  const CHAT = jsonLines(
    header,
    user("0", "<session_context>old</session_context>"),
    user("1", [{ text: "count" }, { text: "file contents" }], { displayContent: "count @notes" }),
    gemini("2", "Loo"),
    gemini("2", "Looking.", {
      toolCalls: [glob("a", [response("glob__a", "stale")]), glob("b", null), glob("c", null)],
    }),
    user("3", [response("glob__a", "stale"), response("glob__b", "two")]),
    { $patch: { id: "2", toolCalls: [{ id: "glob__a", result: [response("glob__a", "one")] }] } },
    { id: "4", type: "info", content: "Update available" },
    gemini("5", { text: "Three." }),
    user("6", "/stats"),
    gemini("7", "Removed"),
    { $patch: { removeIds: ["7"] } },
    user("8", "Rewound"),
    gemini("9", "Gone"),
    { $rewindTo: "8" },
    { $set: { summary: "Counting" } },
  );
  const chatStore = (files) => tempStore({ "projects.json": { projects: { "/projects/shop": "shop" } }, ...files });

  test("are listed, resumed with a valid history, and left untouched", async () => {
    const store = chatStore({
      "tmp/shop/chats/session-1.jsonl": `${CHAT}{"torn`,
      "tmp/shop/chats/session-2.jsonl": jsonLines({ sessionId: "sub", kind: "subagent" }, user("1", "help")),
      "tmp/shop/chats/session-3.jsonl": jsonLines({ sessionId: "../escape" }, user("1", "hello")),
      "tmp/shop/chats/session-4.json": "not JSON",
    });
    const [summary, ...others] = await listSessions(store);
    expect(others).toEqual([]);
    expect(summary).toMatchObject({ id: "7c1e0000", source: "gemini", firstPrompt: "count @notes" });
    expect(() => deleteSession(store, summary)).toThrow("never changes");

    const { send, sent } = await startSession({ store, opened: await resume(store, "latest") }).restart();
    expect(await send("more")).toEqual({ status: "done" });
    expect(textsIn(sent())).toEqual(["count", "file contents", "Looking.", "Three.", "more"]);
    expect(responsesIn(sent())).toEqual([{ output: "one" }, { output: "two" }, { error: expect.any(String) }]);
    expect(sent()[1].parts[1]).toMatchObject({
      functionCall: { id: "a" },
      thoughtSignature: "skip_thought_signature_validator",
    });
    expect(await listSessions(store)).toMatchObject([{ id: "7c1e0000", source: "pollux" }]);
    expect(readFileSync(summary.path, "utf8")).toBe(`${CHAT}{"torn`);
    expect(readdirSync(join(store.paths.gemini, "tmp/shop/chats"))).toHaveLength(4);
  });

  test("in the older layout and format are found too", async () => {
    const folder = Bun.CryptoHasher.hash("sha256", "/projects/shop", "hex");
    const chat = { ...header, messages: [user("1", "hello"), gemini("2", "Hi. ".repeat(50_000))] };
    const store = tempStore({ [`tmp/${folder}/chats/session-1.json`]: chat });
    const { past } = await resume(store, "7c1e");
    expect(past.map(({ type }) => type)).toEqual(["prompt", "reply_started", "text", "reply_finished", "turn_ended"]);
  });
});
