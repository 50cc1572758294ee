import { existsSync } from "node:fs";
import { join } from "node:path";
import { canonical, descent, projectRoot } from "./files.ts";
import type { Paths } from "./paths.ts";
import type { Settings } from "./settings/schema.ts";

const PROJECT_ENTRIES = ["settings.json", "commands", "skills", "policies"];

/** Where the user's own configuration is kept, weakest first. */
export function userFolders(paths: Paths): string[] {
  return [paths.gemini, paths.user];
}

/** Where a project keeps its configuration, weakest first. In the home folder, those are the user's own. */
export function projectFolders(cwd: string, paths: Paths): string[] {
  const own = userFolders(paths).map(canonical);
  return [join(cwd, ".gemini"), join(cwd, ".pollux")].filter((folder) => !own.includes(canonical(folder)));
}

export function contextFileNames({ context }: Settings): string[] {
  return [...new Set([context.fileName, "GEMINI.md", "AGENTS.md"].flat())];
}

/** What would configure Pollux in `cwd` once that is trusted. */
export function projectConfiguration(cwd: string, paths: Paths, settings: Settings): string[] {
  const within = (folders: string[], names: string[]): string[] =>
    folders.flatMap((folder) => names.map((name) => join(folder, name)));
  const isHome = canonical(cwd) === canonical(paths.home);
  return [
    ...within(projectFolders(cwd, paths), PROJECT_ENTRIES),
    ...(isHome ? [] : [join(cwd, ".agents", "skills")]),
    ...within(descent(projectRoot(cwd), cwd), contextFileNames(settings)),
  ].filter((path) => existsSync(path));
}
