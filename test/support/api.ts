// A Gemini API on loopback that plays a script and, like the real one, answers 400 to a malformed history.
import { afterTest } from "./cleanup.ts";

// A reply is a Response, or { parts, gapMs?, end?, usage? }: one chunk a part, ending in a finish reason,
// "cut" or "stall". A part may be a function, which is awaited instead of sent, to hold the stream there.
export const say = (text) => ({ parts: [{ text }] });
export const call = (name, args) => ({ functionCall: { name, args } });
export const use = (name, args) => ({ parts: [call(name, args)] });
export const refuse = (code, status, message, details = []) =>
  Response.json({ error: { code, status, message, details } }, { status: code });
export const inOrder =
  (...replies) =>
  (_request, turn) =>
    replies[turn] ?? say("FINISHED");

/** The tool results that a request carries in its newest message. */
export const resultsIn = (request) => request.body.contents.at(-1).parts.flatMap((part) => part.functionResponse ?? []);

const having = (key, content) => content?.parts.filter((part) => part[key]) ?? [];
const namesOf = (key, content) => having(key, content).map((part) => `${part[key].name}#${part[key].id ?? ""}`);
const isEmpty = (part) => Object.keys(part).every((key) => key === "text" && part.text === "");

export function faultIn(contents) {
  if (!contents?.length) return "contents is empty";
  if (contents.at(-1).role !== "user") return "the last message is not the user's";
  const turnStart = contents.findLastIndex((each) => each.role === "user" && !having("functionResponse", each).length);
  for (const [index, content] of contents.entries()) {
    const at = `contents[${index}]`;
    const calls = having("functionCall", content);
    if (!content.parts?.length) return `${at} has no parts`;
    if (content.parts.some(isEmpty)) return `${at} has an empty part`;
    if (calls.length && contents[index - 1]?.role !== "user") return `${at}: a function call must follow a user turn`;
    if (`${namesOf("functionCall", contents[index - 1])}` !== `${namesOf("functionResponse", content)}`)
      return `${at}: each function call needs one response, in order, in the next turn`;
    if (index > turnStart && calls.length && !calls[0].thoughtSignature) return `${at}: thought signature missing`;
  }
}

const USAGE = { promptTokenCount: 100, candidatesTokenCount: 10, totalTokenCount: 110 };

function chunk(model, parts, finishReason, usageMetadata = USAGE) {
  return {
    candidates: [{ index: 0, content: { role: "model", parts }, finishReason }],
    usageMetadata,
    modelVersion: model,
  };
}

async function* stream(model, { parts, gapMs = 0, end = "STOP", usage }, signature) {
  const firstCall = parts.findIndex((part) => part.functionCall);
  for (const [index, part] of parts.entries()) {
    if (gapMs && index > 0) await Bun.sleep(gapMs);
    if (typeof part === "function") {
      await part();
      continue;
    }
    const signed = index === firstCall ? { ...part, thoughtSignature: signature } : part;
    const finishes = index === parts.length - 1 && end !== "cut" && end !== "stall";
    yield `data: ${JSON.stringify(chunk(model, [signed], finishes ? end : undefined, usage))}\r\n\r\n`;
  }
  if (end === "stall") await new Promise(() => {});
}

/**
 * `script(request, turn)` answers the requests that declare functions, and `aside(request)` the others
 * (classifier, compression, web). The server stops when the test ends.
 */
export function serveGemini(script = inOrder(), aside = () => say("{}")) {
  const requests = [];
  const asides = [];
  const faults = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    maxRequestBodySize: 2 ** 30,
    async fetch(incoming) {
      const { pathname } = new URL(incoming.url);
      const [, model, method] = pathname.match(/models\/([^:]+):(\w+)/) ?? [];
      if (!model) return refuse(404, "NOT_FOUND", "no such route");
      const request = { model, path: pathname, headers: incoming.headers, body: await incoming.json() };
      const fault = faultIn(request.body.contents);
      if (fault) {
        faults.push(fault);
        return refuse(400, "INVALID_ARGUMENT", fault);
      }
      const isAgentTurn = request.body.tools?.some((tool) => tool.functionDeclarations?.length);
      const turn = (isAgentTurn ? requests : asides).push(request) - 1;
      const reply = await (isAgentTurn ? script : aside)(request, turn);
      if (reply instanceof Response) return reply;
      if (method === "generateContent") return Response.json(chunk(model, reply.parts, "STOP", reply.usage));
      const body = stream(model, reply, btoa(`signature-${turn}`));
      return new Response(body, { headers: { "content-type": "text/event-stream" } });
    },
  });
  afterTest(() => void server.stop(true));
  return { url: `http://127.0.0.1:${server.port}`, requests, asides, faults };
}
