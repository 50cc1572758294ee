import * as z from "zod";
import type { Part } from "../../src/model/model.ts";

export const MODEL = "gemini-3-flash-preview";

const PATIENCE_MS = 60_000;
const USAGE = { promptTokenCount: 100, candidatesTokenCount: 10, totalTokenCount: 110 };
const SIGNATURE = btoa("signature");

const requestSchema = z.object({
  contents: z.array(z.unknown()),
  tools: z.array(z.object({ functionDeclarations: z.array(z.unknown()).default([]) })).default([]),
});

function chunkOf(part: Part, finishReason?: "STOP"): object {
  return {
    candidates: [{ index: 0, content: { role: "model", parts: [part] }, finishReason }],
    usageMetadata: USAGE,
    modelVersion: MODEL,
  };
}

/** The model's side of one request. Each way of sending a chunk returns the time at which it was sent. */
export class Reply {
  readonly response: Response;
  private stream: ReadableStreamDefaultController<Uint8Array> | undefined;

  constructor(private readonly newestMessage: unknown) {
    const body = new ReadableStream<Uint8Array>({
      start: (controller) => {
        this.stream = controller;
      },
      cancel: () => {
        this.stream = undefined;
      },
    });
    this.response = new Response(body, { headers: { "content-type": "text/event-stream" } });
  }

  /** A tool that fails is quick, so a benchmark must see that its result reached the model. */
  requireResult(text: string): void {
    const message = JSON.stringify(this.newestMessage);
    if (!message.includes(text)) throw new Error(`A tool's result lacks "${text}": ${message}`);
  }

  say(text: string): number {
    return this.send(chunkOf({ text }));
  }

  finish(text: string): number {
    return this.end({ text });
  }

  call(name: string, args: Record<string, unknown>): number {
    return this.end({ functionCall: { name, args }, thoughtSignature: SIGNATURE });
  }

  private end(part: Part): number {
    const sentAt = this.send(chunkOf(part, "STOP"));
    this.stream?.close();
    return sentAt;
  }

  private send(chunk: object): number {
    const sentAt = performance.now();
    this.stream?.enqueue(Buffer.from(`data: ${JSON.stringify(chunk)}\r\n\r\n`));
    return sentAt;
  }
}

/** A stand-in for the Gemini API on loopback, in which the benchmark plays the model. */
export class Api implements Disposable {
  private onTurn: ((reply: Reply) => void) | undefined;
  private readonly server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    fetch: (request) => this.respond(request),
  });

  get url(): string {
    return this.server.url.origin;
  }

  /** Waits for the agent's next request, which must not have been made yet. */
  nextTurn(): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const limit = setTimeout(() => reject(new Error("No request reached the API.")), PATIENCE_MS).unref();
      this.onTurn = (reply) => {
        this.onTurn = undefined;
        clearTimeout(limit);
        resolve(reply);
      };
    });
  }

  [Symbol.dispose](): void {
    void this.server.stop(true);
  }

  private async respond(request: Request): Promise<Response> {
    const method = new URL(request.url).pathname.match(/models\/[^:]+:(\w+)/)?.[1];
    if (!method) return new Response("No such route.", { status: 404 });
    if (method === "countTokens") return Response.json({ totalTokens: USAGE.promptTokenCount });
    if (method !== "streamGenerateContent") return Response.json(chunkOf({ text: "{}" }, "STOP"));

    const { contents, tools } = requestSchema.parse(await request.json());
    const reply = new Reply(contents.at(-1));
    // Requests for titles and summaries declare no functions.
    if (!tools.some((tool) => tool.functionDeclarations.length > 0)) reply.finish("Untitled");
    else if (this.onTurn) this.onTurn(reply);
    else return new Response("The benchmark expected no request.", { status: 400 });
    return reply.response;
  }
}
