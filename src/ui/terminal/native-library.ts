import { lstat, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { resolveRenderLib, setRenderLibPath } from "@opentui/core";
import { writeAtomically } from "../../config/atomic-write.ts";
import { UserError } from "../../config/errors.ts";
import { errorMessage } from "../../text/format.ts";

/** The bundler adds a hash of the content, so each version has a name of its own. */
const LIBRARY_NAME = /^(lib)?opentui-\w+\.(so|dylib|dll)$/;
const PRIVATE = 0o700;

async function unpack(library: File, folder: string): Promise<string> {
  const path = join(folder, library.name);
  if (Bun.file(path).size === library.size) return path;
  await writeAtomically(path, await library.bytes(), { mode: PRIVATE });
  const stale = (await readdir(folder)).filter((name) => LIBRARY_NAME.test(name) && name !== library.name);
  await Promise.allSettled(stale.map((name) => rm(join(folder, name))));
  return path;
}

async function loadFromCache(library: File, cacheDir: string): Promise<void> {
  const folder = join(cacheDir, "opentui");
  try {
    setRenderLibPath(await unpack(library, folder));
    resolveRenderLib();
  } catch (error) {
    await rm(join(folder, library.name)).catch(() => {});
    throw new UserError(
      `The screen needs a library that could not be loaded from ${tmpdir()} or ${folder} (${errorMessage(error)}). ` +
        "Point TMPDIR at a folder with free space where programs may run, or use --screen-reader or --prompt.",
    );
  }
}

/** Where something that is not ours has taken its usual name, Bun leaves a new copy beside it at every launch. */
async function removeSpareCopies(library: File): Promise<void> {
  const uid = process.getuid?.();
  const spares = new Bun.Glob(`.bun-${uid}-*-*.so`).scan({ cwd: tmpdir(), dot: true, absolute: true });
  for await (const path of spares) {
    const usual = await lstat(path.replace(/-\w+\.so$/, ".so"));
    const isTaken = usual.uid !== uid || !usual.isFile();
    if (isTaken && Bun.file(path).size === library.size) await rm(path);
  }
}

/**
 * Makes sure that OpenTUI's native library is loaded. Bun unpacks it from the executable into the temp folder, and
 * only where that fails, as on a noexec mount, does this make a copy in `cacheDir`.
 */
export async function loadNativeLibrary(cacheDir: string): Promise<void> {
  const library = (Bun.embeddedFiles as File[]).find(({ name }) => LIBRARY_NAME.test(name));
  if (!library) return;
  // Only Linux shares its temp folder among users. The screen does not wait for this, and the next launch tries again.
  if (process.platform === "linux") removeSpareCopies(library).catch(() => {});
  try {
    resolveRenderLib();
  } catch {
    await loadFromCache(library, cacheDir);
  }
}
