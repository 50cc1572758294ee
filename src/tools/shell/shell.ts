import * as z from "zod";
import type { Env } from "../../config/paths.ts";
import { defineTool, type Tool } from "../tool.ts";
import type { Runner } from "./runner.ts";

export type ShellOptions = {
  /** What commands inherit, less Pollux's own secrets. It should hold nothing that came from a `.env` file. */
  env: Env;
  /** How long a command may stay silent before it is killed. Zero means for ever. */
  inactivityTimeoutMs?: number;
  /** The most characters of output that the model gets. Zero or less means as many as Pollux can keep. */
  outputLimit?: number;
  sandbox?: { network: boolean };
};

export type Shell = {
  tools: Tool[];
  /** The most characters of output that a result holds. */
  outputLimit: number;
  /** Kills every process that is still alive, at once, so it can run in an exit handler. */
  close(): void;
};

const OUTPUT_LIMIT = 40_000;
const LARGEST_OUTPUT_LIMIT = 1_000_000;
const LONGEST_DELAY_MS = 300_000;
const delay = z.number().int().min(0).max(LONGEST_DELAY_MS);

const commandParameters = z.object({
  command: z
    .string()
    .refine((text) => text.trim() !== "", "The command is empty.")
    .refine((text) => !text.includes("\0"), "A command cannot hold a NUL character."),
  description: z.string().optional().describe("What the command is for, in a few words."),
  dir_path: z.string().optional().describe("Where to run it. The default is the workspace root."),
  is_background: z.boolean().optional().describe("Leave it running, as for a server or a watcher."),
  delay_ms: delay.default(200).describe("How long to collect a background command's first output."),
});

const readParameters = z.object({
  pid: z.number().int(),
  lines: z.number().int().min(1).default(100),
  delay_ms: delay.default(0).describe("How long to wait first. The wait ends early if the command does."),
});

export type CommandArgs = z.output<typeof commandParameters>;
export type ReadArgs = z.output<typeof readParameters>;

function describeShell({ sandbox }: ShellOptions): string {
  const language = process.platform === "win32" ? "PowerShell" : "bash";
  const basics = `Runs a ${language} command in a fresh shell with no terminal and no input, and gives its output and exit code. Long output keeps its start and end. A command that stays silent for too long is killed.`;
  if (!sandbox) return basics;
  const network = sandbox.network ? "" : ", and has no network";
  return `${basics} It is sandboxed: it can write only in the workspace (not in .git) and in $TMPDIR${network}.`;
}

function declareTools(options: ShellOptions, runner: () => Promise<Runner>): Tool[] {
  return [
    defineTool({
      name: "run_shell_command",
      title: "Shell",
      description: describeShell(options),
      kind: "execute",
      readOnly: false,
      parameters: commandParameters,
      subject: ({ command }) => command,
      access: ({ command, dir_path = "." }, workspace) => ({
        command: { text: command, cwd: workspace.resolve(dir_path) },
      }),
      prepare: (args, context) => ({ run: async () => (await runner()).run(args, context) }),
    }),
    defineTool({
      name: "list_background_processes",
      title: "Processes",
      description: "Lists this session's background commands, with their PIDs and whether they still run.",
      kind: "read",
      readOnly: true,
      parameters: z.object({}),
      subject: () => "",
      prepare: () => ({ run: async () => (await runner()).list() }),
    }),
    defineTool({
      name: "read_background_output",
      title: "Output",
      description: "Gives the last lines that a background command has printed.",
      kind: "read",
      readOnly: true,
      parameters: readParameters,
      subject: ({ pid }) => `PID ${pid}`,
      prepare: (args, { signal }) => ({ run: async () => (await runner()).read(args, signal) }),
    }),
  ];
}

function outputLimitOf({ outputLimit = OUTPUT_LIMIT }: ShellOptions): number {
  return outputLimit > 0 ? Math.min(outputLimit, LARGEST_OUTPUT_LIMIT) : LARGEST_OUTPUT_LIMIT;
}

export function createShell(options: ShellOptions): Shell {
  const outputLimit = outputLimitOf(options);
  let runner: Runner | undefined;
  const closing = new AbortController();

  async function loadRunner(): Promise<Runner> {
    const { Runner } = await import("./runner.ts");
    runner ??= new Runner(options, outputLimit, closing.signal);
    return runner;
  }

  return { tools: declareTools(options, loadRunner), outputLimit, close: () => closing.abort() };
}
