import { mkdirSync, rmdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { errorCode } from "../../../config/errors.ts";

/** Whether a command could not make the folder either. It could first change the mode of a parent that is ours. */
function cannotBeMade(path: string, code: string | undefined): boolean {
  if (code === "EACCES") return statSync(dirname(path)).uid !== process.getuid?.();
  return code === "EEXIST" || code === "EROFS";
}

/** Empty folders to mount on, so that a command cannot create a guarded folder that does not exist yet. */
export class Placeholders {
  private readonly made = new Set<string>();
  private holders = 0;

  /** Each call needs its `release`, unless it throws. */
  hold(paths: readonly string[]): void {
    this.holders++;
    try {
      for (const path of paths) this.make(path);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** Removing a folder also removes the mounts on it, so all stay until the last command has ended. */
  release(): void {
    if (--this.holders === 0) this.removeAll();
  }

  removeAll(): void {
    for (const path of this.made) {
      try {
        rmdirSync(path);
      } catch {
        // The user has put something in it since.
      }
    }
    this.made.clear();
  }

  private make(path: string): void {
    try {
      mkdirSync(path);
      this.made.add(path);
    } catch (error) {
      if (!cannotBeMade(path, errorCode(error))) throw error;
    }
  }
}
