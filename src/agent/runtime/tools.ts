import { EXIT, UserError } from "../../config/errors.ts";
import type { Skill } from "../../config/skills.ts";
import { needsAscii } from "../../text/glyphs.ts";
import { createActivateSkill } from "../../tools/activate-skill.ts";
import { askUser } from "../../tools/ask-user.ts";
import { createFileTools } from "../../tools/files/tools.ts";
import type { McpHub } from "../../tools/mcp/hub.ts";
import { enterPlanMode, exitPlanMode } from "../../tools/plan-mode.ts";
import { createVisualizationTool } from "../../tools/render-visualization.ts";
import { createShell, type Shell } from "../../tools/shell/shell.ts";
import type { Tool } from "../../tools/tool.ts";
import { createWebTools } from "../../tools/web/tools.ts";
import { writeTodos } from "../../tools/write-todos.ts";
import type { RuntimeOptions } from "./options.ts";

export function wantsSandbox({ config, overrides }: Pick<RuntimeOptions, "config" | "overrides">): boolean {
  const wanted = overrides?.sandbox ?? (config.env.GEMINI_SANDBOX || config.settings.tools.sandbox);
  return !["false", "0", ""].includes(String(wanted).toLowerCase());
}

export async function openShell(options: RuntimeOptions): Promise<Shell> {
  const { tools } = options.config.settings;
  const sandboxed = wantsSandbox(options);
  if (sandboxed) {
    const { checkSandbox } = await import("../../tools/shell/sandbox.ts");
    const { available, reason } = await checkSandbox(options.hostEnv);
    if (!available) throw new UserError(`A sandbox was asked for, and cannot be had. ${reason}`, EXIT.sandbox);
  }
  return createShell({
    env: options.hostEnv,
    inactivityTimeoutMs: tools.shell.inactivityTimeout * 1000,
    outputLimit: tools.truncateToolOutputThreshold,
    sandbox: sandboxed ? { network: tools.sandboxNetworkAccess } : undefined,
  });
}

export function builtInTools({ config, ask }: RuntimeOptions, shell: Shell, skills: readonly Skill[]): Tool[] {
  const { settings, paths, env } = config;
  const optional = [
    settings.experimental.visualizationToolV1 && createVisualizationTool({ ascii: needsAscii(env) }),
    settings.general.plan.enabled && [enterPlanMode, exitPlanMode],
    ask !== undefined && askUser,
    skills.length > 0 && createActivateSkill(skills),
  ];
  return [
    ...createFileTools({ cacheDir: paths.cache }),
    ...shell.tools,
    ...createWebTools({ allowPrivate: settings.tools.webFetch.allowPrivateAddresses }),
    writeTodos,
    ...optional.flatMap((tools) => tools || []),
  ];
}

/** Rules go by a tool's name, so a second tool of one name would be allowed whatever the first is. */
export function withExtraTools(builtIn: readonly Tool[], extra: readonly Tool[]): Tool[] {
  const tools = [...builtIn];
  for (const tool of extra) {
    if (tools.some(({ name }) => name === tool.name)) {
      throw new UserError(`There is a tool named ${tool.name} already. Choose another name.`, EXIT.input);
    }
    tools.push(tool);
  }
  return tools;
}

/** A server starts in the working folder and may run what it finds there, so even the user's own need trust. */
export async function openMcp({ config, hostEnv, overrides, onNotice }: RuntimeOptions): Promise<McpHub | undefined> {
  const { mcpServers: servers, mcp } = config.settings;
  if (Object.keys(servers).length === 0) return undefined;
  if (config.trust !== "trusted") {
    onNotice("warning", "MCP servers are not started, because this folder is not trusted.");
    return undefined;
  }
  const { McpHub } = await import("../../tools/mcp/hub.ts");
  return new McpHub({
    servers,
    allowed: overrides?.allowedMcpServers ?? mcp.allowed,
    excluded: mcp.excluded,
    env: hostEnv,
    cwd: config.cwd,
    onProblem: (message) => onNotice("warning", message),
  });
}
