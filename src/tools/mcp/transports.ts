import { resolve } from "node:path";
import { SSEClientTransport, StreamableHTTPClientTransport, type Transport } from "@modelcontextprotocol/client";
import { statOf } from "../../config/files.ts";
import type { Env } from "../../config/paths.ts";
import type { McpServerSettings } from "../../config/settings/schema.ts";
import { withoutSecrets } from "../shell/environment.ts";
import { ProcessTransport } from "./stdio.ts";

const SECRET_NAME = /TOKEN|SECRET|PASSW|CREDENTIAL|(?:^|_|API)KEYS?(?:_|$)|AUTH$/i;
const SECRET_VALUE = /:\/\/[^\s/:@]*:[^\s/@]+@|PRIVATE KEY-----/;
/** A proxy's address may hold a password, and a server gets nowhere without it. */
const PROXY = /_PROXY$/i;

export type Surroundings = { env: Env; cwd: string };

/** A server is somebody else's program, so it gets only the secrets that its own `env` names. */
function inheritedBy(env: Env): Record<string, string> {
  const isHarmless = ([name, value]: [string, string]): boolean =>
    PROXY.test(name) || !(SECRET_NAME.test(name) || SECRET_VALUE.test(value));
  return Object.fromEntries(Object.entries(withoutSecrets(env)).filter(isHarmless));
}

function processTransport(command: string, server: McpServerSettings, surroundings: Surroundings): Transport {
  const cwd = resolve(surroundings.cwd, server.cwd ?? ".");
  if (!statOf(cwd)?.isDirectory()) throw new Error(`there is no folder ${cwd}`);
  const env = { ...inheritedBy(surroundings.env), ...server.env };
  return new ProcessTransport({ command: [command, ...(server.args ?? [])], cwd, env });
}

function headersOf(server: McpServerSettings): Headers {
  const headers = new Headers();
  for (const [name, value] of Object.entries(server.headers ?? {})) {
    try {
      headers.set(name, value);
    } catch {
      // The original message quotes the value, which is often a token.
      throw new Error(`the header ${name} holds characters that HTTP does not allow`);
    }
  }
  return headers;
}

/** The ways to reach a server, in the order to try them. */
export function transportsFor(server: McpServerSettings, surroundings: Surroundings): Transport[] {
  const address = server.httpUrl ?? server.url;
  if (address === undefined || server.type === "stdio") {
    if (!server.command) throw new Error("its settings need a command or a url");
    return [processTransport(server.command, server, surroundings)];
  }
  const url = URL.parse(address);
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error("its url must start with http:// or https://");
  const options = { requestInit: { headers: headersOf(server) } };
  const http = new StreamableHTTPClientTransport(url, options);
  const sse = new SSEClientTransport(url, options);
  if (server.httpUrl || server.type === "http") return [http];
  return server.type === "sse" ? [sse] : [http, sse];
}
