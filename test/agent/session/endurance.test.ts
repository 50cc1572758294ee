import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { call, refuse, say } from "../../support/api.ts";
import { seeded } from "../../support/random.ts";
import { fakeEdit, fakePolicy, fakeTool, startSession } from "./harness.ts";

const TURNS = 1000;

/** What a crash or a restart must not lose: prompts, results and the text that was shown. */
function substanceOf(events) {
  const pieces = events.map((event) => {
    if (event.type === "prompt") return `\nprompt ${event.id} ${event.text}\n`;
    if (event.type === "call_finished" && event.ending.status === "success") return `\n${event.ending.result.output}\n`;
    return event.type === "text" ? event.text : "";
  });
  return pieces.join("");
}

test("1,000 turns of faults, cancels, crashes and restarts lose nothing and break no rule", async () => {
  const random = seeded(6);
  const runs = [];
  let serial = 0;

  const someCalls = () =>
    random.times(1, 3, () => call(random.pick(["look", "edit", "missing"]), { text: `#${serial++}` }));
  const faults = [
    () => refuse(503, "UNAVAILABLE", "The model is overloaded."),
    () => refuse(429, "RESOURCE_EXHAUSTED", "Quota exceeded, limit: 0"),
    () => refuse(400, "INVALID_ARGUMENT", "Corrupted thought signature."),
    () => new Response("<html>Bad gateway</html>", { status: 502 }),
    () => ({ parts: [{ text: "Half" }, ...someCalls()], end: "cut" }),
    () => ({ parts: [{ text: "Hm", thought: true }] }),
    () => ({ parts: [{ text: "Unsafe" }], end: "SAFETY" }),
  ];
  const reply = () => {
    if (random.chance(0.15)) return random.pick(faults)();
    return { parts: random.chance(0.3) ? someCalls() : [{ text: "Answer " }, { text: `${serial++}.` }] };
  };
  const script = ({ body }) => {
    const chosen = reply();
    const usage = { promptTokenCount: Math.ceil(JSON.stringify(body.contents).length / 4) };
    return chosen instanceof Response ? chosen : { ...chosen, usage };
  };
  const work = ({ text }) => {
    runs.push(text);
    return text.padEnd(random.chance(0.2) ? 2100 : 10, ".");
  };

  let chat = startSession({
    script,
    aside: () => (random.chance(0.2) ? faults[0]() : say("<state_snapshot>So far so good.</state_snapshot>")),
    tools: [fakeTool("look", work), fakeEdit("edit", work)],
    policy: fakePolicy(({ tool }) => (tool.readOnly ? "allow" : "ask")),
    approver: async () => random.pick([{ decision: "once" }, { decision: "once" }, { decision: "no" }]),
    contextLimit: 3000,
    masking: { protectedTokens: 0, batchTokens: 500 },
  });
  const seen = [];

  /** Lets the turn run a few events, then cancels it and gives the file as a kill at that moment would leave it. */
  async function interrupt(text, asCrash) {
    let eventsLeft = random.between(1, 8);
    let remains;
    const unsubscribe = chat.session.subscribe(() => {
      if (--eventsLeft !== 0) return;
      chat.log.flush();
      remains = asCrash && { bytes: readFileSync(chat.log.path), eventCount: chat.events.length };
      chat.session.cancel();
    });
    await chat.send(text);
    unsubscribe();
    return remains;
  }

  async function restart(remains) {
    await chat.session.close();
    seen.push(...chat.events.slice(0, remains?.eventCount));
    if (remains) writeFileSync(chat.log.path, `${remains.bytes}{"type":"te`);
    chat = await chat.restart();
    expect(substanceOf(chat.past)).toBe(substanceOf(seen));
  }

  for (let turn = 0; turn < TURNS; turn++) {
    const text = `question ${turn}`;
    if (random.chance(0.05)) chat.session.queue({ text: `aside ${turn}` });
    if (random.chance(0.05)) chat.session.setModel(random.pick(["gemini-2.5-pro", "gemini-3.8-flash", "pro"]));
    if (random.chance(0.02)) await restart((await interrupt(text, true)) || undefined);
    else if (random.chance(0.15)) await interrupt(text, false);
    else await chat.send(text);
    if (random.chance(0.01)) await restart();
  }
  await restart();

  expect(chat.api.faults).toEqual([]);
  expect(new Set(runs).size).toBe(runs.length);
  const ids = (type) => chat.past.filter((event) => event.type === type).map((event) => event.id ?? event.call.id);
  expect(ids("call_finished").sort()).toEqual([...new Set(ids("call_started"))].sort());
  const outcomes = chat.past.flatMap((event) => event.outcome ?? []);
  expect(outcomes).toHaveLength(TURNS);
  expect(outcomes.filter(({ cause }) => cause === "internal")).toEqual([]);
  expect([...new Set(seen.map(({ type }) => type))]).toEqual(
    expect.arrayContaining(["retry", "withdrawn", "signatures_replaced", "compressed", "masked"]),
  );
});
