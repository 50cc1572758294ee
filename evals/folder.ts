import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import type { Files } from "./task.ts";

/** Lends out a temporary folder that holds `files`. */
export async function inFolder<Result>(files: Files, work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "pollux-eval-")));
  try {
    for (const [path, text] of Object.entries(files)) await Bun.write(join(folder, path), text);
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function filesIn(folder: string): Files {
  const paths = [...new Bun.Glob("**").scanSync({ cwd: folder, dot: true })];
  return Object.fromEntries(paths.map((path) => [path.replaceAll(sep, "/"), readFileSync(join(folder, path), "utf8")]));
}
