import { UserError } from "../../config/errors.ts";
import type { Env } from "../../config/paths.ts";
import type { McpServerSettings } from "../../config/settings/schema.ts";
import { within } from "../../model/waiting.ts";
import type { Tool } from "../tool.ts";
import { bridgePrompts, type McpPrompt } from "./prompts.ts";
import { resourceTools } from "./resources.ts";
import { Server, type ServerState } from "./server.ts";
import { bridgeTools } from "./tools.ts";

const PATIENCE_MS = 15_000;

type McpOptions = {
  servers: Readonly<Record<string, McpServerSettings>>;
  /** If given, the only servers that start. */
  allowed?: readonly string[];
  excluded?: readonly string[];
  env: Env;
  cwd: string;
  /** Hears of each server or tool that is not working, in a sentence that names it. */
  onProblem(message: string): void;
  /** How long after a start `ready` stops waiting. */
  patienceMs?: number;
};

export type McpStatus = {
  name: string;
  description: string | undefined;
  /** The command line or the address. */
  target: string;
  state: ServerState;
  /** What went wrong, as words that follow the name. */
  problem: string | undefined;
  tools: string[];
  prompts: string[];
};

/** An address is shown without its password and query, which may be secret. */
function targetOf({ httpUrl, url, type, command, args = [] }: McpServerSettings): string {
  const address = type === "stdio" ? undefined : (httpUrl ?? url);
  return address?.replace(/(?<=\/\/)[^/]*@|\?.*/g, "") ?? [command, ...args].join(" ");
}

/** The SDK is loaded, and the servers start, in the background. */
export class McpHub {
  private readonly servers: Server[];
  private readonly enabled: Server[];
  private readonly reported = new Set<string>();
  private knownTools: Tool[] | undefined;
  private readonly starts = new Map<Server, Promise<void>>();
  private deadline = 0;

  constructor(private readonly options: McpOptions) {
    const { servers, allowed, excluded = [], env, cwd } = options;
    const listeners = {
      onChange: (): void => {
        this.knownTools = undefined;
      },
      onProblem: (message: string): void => this.reportOnce(message),
    };
    const isIn = (list: readonly string[], name: string): boolean =>
      list.some((entry) => entry.toLowerCase() === name.toLowerCase());
    this.servers = Object.entries(servers).map(([name, server]) => new Server(name, server, { env, cwd }, listeners));
    this.enabled = this.servers.filter(({ name }) => (!allowed || isIn(allowed, name)) && !isIn(excluded, name));
    this.start(this.enabled);
  }

  /** Waits until every server has connected or failed, patience runs out, or `signal` aborts. It never rejects. */
  async ready(signal?: AbortSignal): Promise<void> {
    await within(Math.max(0, this.deadline - performance.now()), Promise.all(this.starts.values()), signal);
    if (signal?.aborted) return;
    for (const server of this.servers) {
      if (server.state === "starting") server.report("is slow to start. Going on without it until it is ready");
    }
  }

  /** The tools of the connected servers. The list stays the same object until one of them changes. */
  tools(): Tool[] {
    this.knownTools ??= [...bridgeTools(this.servers), ...resourceTools(this.servers)];
    return this.knownTools;
  }

  /** `taken` are the names of the other slash commands. */
  prompts(taken: readonly string[] = []): McpPrompt[] {
    return bridgePrompts(this.servers, taken);
  }

  /** What the servers tell the model about themselves. Empty if nothing. */
  instructions(): string {
    return this.servers
      .filter(({ instructions }) => instructions)
      .map(({ name, instructions }) => `Instructions from the MCP server ${name}:\n${instructions}`)
      .join("\n\n");
  }

  status(): McpStatus[] {
    return this.servers.map(({ name, settings, state, problem, prompts }) => ({
      name,
      description: settings.description,
      target: targetOf(settings),
      state,
      problem,
      tools: this.tools().flatMap(({ mcp }) => (mcp?.server === name ? mcp.tool : [])),
      prompts: prompts.map((prompt) => prompt.name),
    }));
  }

  /** Starts one server, or all, afresh, and waits as `ready` does. */
  async restart(name?: string): Promise<void> {
    const chosen = this.enabled.filter((server) => name === undefined || server.name === name);
    if (name !== undefined && chosen.length === 0) throw new UserError(`No enabled MCP server is named ${name}.`);
    this.reported.clear();
    this.start(chosen);
    await this.ready();
  }

  async close(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.stop()));
  }

  private start(servers: Server[]): void {
    this.deadline = performance.now() + (this.options.patienceMs ?? PATIENCE_MS);
    for (const server of servers) this.starts.set(server, server.start());
  }

  private reportOnce(message: string): void {
    if (this.reported.has(message)) return;
    this.reported.add(message);
    this.options.onProblem(message);
  }
}
