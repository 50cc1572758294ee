import { basename } from "node:path";
import {
  Client,
  type Prompt,
  SdkHttpError,
  SseError,
  StreamableHTTPClientTransport,
  type Transport,
} from "@modelcontextprotocol/client";
import * as z from "zod";
import { version } from "../../../package.json";
import type { McpServerSettings } from "../../config/settings/schema.ts";
import { LONGEST_TIMER_MS, within } from "../../model/waiting.ts";
import { errorMessage, formatDuration } from "../../text/format.ts";
import { ProcessTransport } from "./stdio.ts";
import { type Surroundings, transportsFor } from "./transports.ts";

const DEFAULT_TIMEOUT_MS = 600_000;
const FAREWELL_MS = 500;
const MOST_PAGES = 64;
const UNAUTHORIZED = 401;

const listedTool = z.object({
  name: z.string(),
  description: z.string().optional().catch(undefined),
  inputSchema: z.unknown().optional(),
  annotations: z.record(z.string(), z.unknown()).optional().catch(undefined),
});
/** Looser than the SDK's own check, by which one odd tool costs the whole list. */
const toolPage = z.object({ tools: z.array(listedTool.nullable().catch(null)), nextCursor: z.string().nullish() });

export type ListedTool = z.output<typeof listedTool>;

type Listeners = { onChange(): void; onProblem(problem: string): void; onLost(reason: string): void };

function httpStatusOf(error: unknown): number | undefined {
  if (error instanceof SdkHttpError) return error.status;
  return error instanceof SseError ? error.code : undefined;
}

/** One attempt at a session with a server, from its start to its end. */
export class Connection {
  readonly timeout: number;
  client: Client;
  tools: ListedTool[] = [];
  prompts: Prompt[] = [];

  private transport: Transport | undefined;
  private readonly closing = new AbortController();

  constructor(
    private readonly settings: McpServerSettings,
    private readonly surroundings: Surroundings,
    private readonly listeners: Listeners,
  ) {
    this.timeout = Math.min(settings.timeout ?? DEFAULT_TIMEOUT_MS, LONGEST_TIMER_MS);
    this.client = this.createClient();
  }

  async open(): Promise<void> {
    const opening = this.connect().then(() => Promise.all([this.listTools(), this.listPrompts()]));
    const isInTime = await within(this.timeout, opening, this.closing.signal);
    if (!isInTime) throw new Error(`no answer within ${formatDuration(this.timeout)}`);
    this.client.onclose = () => this.listeners.onLost(this.explain("the connection closed"));
  }

  async close(): Promise<void> {
    this.closing.abort();
    const { transport } = this;
    if (transport instanceof StreamableHTTPClientTransport) {
      const farewell = transport.terminateSession().catch(() => {});
      await within(FAREWELL_MS, farewell);
    }
    await transport?.close();
  }

  /** The most telling cause of a failed request. */
  explain(error: unknown): string {
    if (this.transport instanceof ProcessTransport && this.transport.ending) return this.transport.ending;
    const status = httpStatusOf(error);
    if (status === UNAUTHORIZED) return "HTTP 401: give it a token under headers, as Pollux has no OAuth sign-in";
    return status ? `HTTP ${status}` : errorMessage(error);
  }

  private createClient(): Client {
    // An empty logger keeps the SDK off the terminal.
    const client = new Client({ name: "pollux", version }, { capabilities: { roots: {} }, logger: {} });
    const { cwd } = this.surroundings;
    client.setRequestHandler("roots/list", () => ({
      roots: [{ uri: Bun.pathToFileURL(cwd).href, name: basename(cwd) }],
    }));
    client.setNotificationHandler("notifications/tools/list_changed", () => this.listTools());
    client.setNotificationHandler("notifications/prompts/list_changed", () => this.listPrompts());
    return client;
  }

  private async connect(): Promise<void> {
    const failures: unknown[] = [];
    for (const transport of transportsFor(this.settings, this.surroundings)) {
      if (this.closing.signal.aborted) break;
      this.transport = transport;
      try {
        return await this.client.connect(transport, { timeout: LONGEST_TIMER_MS });
      } catch (error) {
        failures.push(error);
        await transport.close();
        this.client = this.createClient();
      }
    }
    throw failures.find((error) => httpStatusOf(error) === UNAUTHORIZED) ?? failures[0];
  }

  private async listTools(): Promise<void> {
    if (!this.client.getServerCapabilities()?.tools) return;
    const tools: ListedTool[] = [];
    let cursor: string | undefined;
    for (let pages = 0; pages < MOST_PAGES; pages++) {
      const request = { method: "tools/list", params: { cursor } };
      const page = await this.client.request(request, toolPage, { timeout: LONGEST_TIMER_MS });
      tools.push(...page.tools.filter((tool) => tool !== null));
      cursor = page.nextCursor ?? undefined;
      if (!cursor) break;
    }
    this.tools = [...new Map(tools.map((tool) => [tool.name, tool])).values()];
    this.listeners.onChange();
  }

  /** A server whose prompts cannot be listed is still good for its tools. */
  private async listPrompts(): Promise<void> {
    try {
      this.prompts = (await this.client.listPrompts(undefined, { cacheMode: "bypass" })).prompts;
    } catch (error) {
      if (!this.client.transport) throw error;
      this.listeners.onProblem(`could not list its prompts (${this.explain(error)})`);
    }
  }
}
