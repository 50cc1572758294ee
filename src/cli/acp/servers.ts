import type { McpServer } from "@agentclientprotocol/sdk";
import type { Config } from "../../config/load.ts";
import type { McpServerSettings } from "../../config/settings/schema.ts";

function recordOf(pairs: readonly { name: string; value: string }[]): Record<string, string> {
  return Object.fromEntries(pairs.map(({ name, value }) => [name, value]));
}

function settingsOf(server: McpServer): McpServerSettings {
  if ("command" in server) return { command: server.command, args: server.args, env: recordOf(server.env) };
  return { type: server.type, url: server.url, headers: recordOf(server.headers) };
}

/** Adds the editor's MCP servers. A configured one of the same name stays, with its filters and its trust. */
export function withServers(config: Config, servers: readonly McpServer[]): Config {
  const added = Object.fromEntries(servers.map((server) => [server.name, settingsOf(server)]));
  return { ...config, settings: { ...config.settings, mcpServers: { ...added, ...config.settings.mcpServers } } };
}
