import { join, relative, sep } from "node:path";
import { ConfigError, readEach } from "../files.ts";
import { projectFolders, userFolders } from "../folders.ts";
import type { Config } from "../load.ts";
import { parseToml } from "../toml.ts";

export type CustomCommand = {
  /** Without the slash. */
  name: string;
  description: string;
  prompt: string;
  file: string;
};

function readCommand(folder: string, file: string, text: string): CustomCommand {
  const { prompt, description } = parseToml(file, text);
  if (typeof prompt !== "string" || !prompt.trim()) throw new ConfigError(file, 'a command needs prompt = "...".');
  const segments = relative(folder, file).slice(0, -".toml".length).split(sep);
  return {
    name: segments.map((segment) => segment.normalize().replace(/[^\p{L}\p{M}\p{N}_.-]/gu, "_")).join(":"),
    description:
      typeof description === "string" ? description.trim() : `Custom command from ${segments.join("/")}.toml`,
    prompt,
    file,
  };
}

/** Where two folders have a command of the same name, the later one's stands. */
function readCommands(parents: string[], warnings: string[]): Map<string, CustomCommand> {
  const commands = parents.flatMap((parent) => {
    const folder = join(parent, "commands");
    return readEach({ folder, pattern: "**/*.toml", read: (file, text) => readCommand(folder, file, text), warnings });
  });
  return new Map(commands.map((command) => [command.name, command]));
}

/** Commands that clash with each other or with one of `builtIn` become `user.<name>` and `workspace.<name>`. */
export function loadCommands(
  { cwd, paths, trust }: Config,
  builtIn: readonly string[] = [],
): { commands: CustomCommand[]; warnings: string[] } {
  const warnings: string[] = [];
  const user = readCommands(userFolders(paths), warnings);
  const project = readCommands(trust === "trusted" ? projectFolders(cwd, paths) : [], warnings);
  const clashes = (name: string): boolean => builtIn.includes(name) || (user.has(name) && project.has(name));
  const withPrefix = (prefix: string, commands: Map<string, CustomCommand>): CustomCommand[] =>
    [...commands].map(([name, command]) => (clashes(name) ? { ...command, name: `${prefix}.${name}` } : command));
  return { commands: [...withPrefix("user", user), ...withPrefix("workspace", project)], warnings };
}
