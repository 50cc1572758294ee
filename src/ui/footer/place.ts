import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";

const SHORT_HASH = 7;

function gitFolder(folder: string): string | undefined {
  const entry = join(folder, ".git");
  if (!existsSync(entry)) return dirname(folder) === folder ? undefined : gitFolder(dirname(folder));
  if (statSync(entry).isDirectory()) return entry;
  return resolve(folder, readFileSync(entry, "utf8").replace("gitdir:", "").trim());
}

/** Read from the files, since running git would be slower and would obey an untrusted folder's configuration. */
function branchOf(cwd: string): string | undefined {
  try {
    const folder = gitFolder(cwd);
    const head = folder && readFileSync(join(folder, "HEAD"), "utf8").trim();
    return head?.startsWith("ref:") ? head.replace(/^ref: refs\/heads\//, "") : head?.slice(0, SHORT_HASH);
  } catch {
    return undefined;
  }
}

/** Such as `~/shop (main)`. */
export function describePlace(cwd: string, home: string): string {
  const folder = cwd === home || cwd.startsWith(home + sep) ? `~${cwd.slice(home.length)}` : cwd;
  const branch = branchOf(cwd);
  return branch ? `${folder} (${branch})` : folder;
}
