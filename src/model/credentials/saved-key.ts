import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { errorCode } from "../../config/errors.ts";
import type { Env, Paths } from "../../config/paths.ts";
import { decodeText } from "../../text/decode.ts";
import { errorMessage } from "../../text/format.ts";
import { abortable } from "../waiting.ts";
import { type Credentials, cleanKey, credentialsError } from "./credentials.ts";

export type KeyStore = {
  env: Env;
  paths: Paths;
  keychain?: Pick<typeof Bun.secrets, "get" | "set" | "delete">;
  keychainTimeoutMs?: number;
};

const KEYCHAIN = "the keychain";
const KEYCHAIN_TIMEOUT_MS = 5000;
/** Stands in the key file for a key that the keychain holds, so that nobody else's start-up waits for the keychain. */
const IN_KEYCHAIN = "(kept in the keychain)";

const keyFile = (paths: Paths): string => join(paths.user, "api-key");
const keychainItem = (paths: Paths): { service: string; name: string } => ({ service: "pollux", name: keyFile(paths) });

/** Undefined when the keychain is turned off, missing, locked or slow. */
async function askKeychain<T>(
  { env, keychain = Bun.secrets, keychainTimeoutMs = KEYCHAIN_TIMEOUT_MS }: KeyStore,
  ask: (keychain: NonNullable<KeyStore["keychain"]>) => Promise<T>,
): Promise<T | undefined> {
  if (env.POLLUX_KEYCHAIN === "off") return undefined;
  try {
    return await abortable(ask(keychain), AbortSignal.timeout(keychainTimeoutMs));
  } catch {
    return undefined;
  }
}

function readKeyFile(paths: Paths): string {
  try {
    return decodeText(readFileSync(keyFile(paths))).trim();
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return "";
    throw credentialsError(`Cannot read the saved API key in ${keyFile(paths)}: ${errorMessage(error)}`);
  }
}

function writeKeyFile(paths: Paths, text: string): void {
  const draft = `${keyFile(paths)}.${process.pid}`;
  try {
    mkdirSync(paths.user, { recursive: true, mode: 0o700 });
    writeFileSync(draft, `${text}\n`, { mode: 0o600 });
    renameSync(draft, keyFile(paths));
  } catch (error) {
    throw credentialsError(`Cannot save the API key: ${errorMessage(error)}. Set GEMINI_API_KEY instead.`);
  }
}

function savedKey(key: string, source: string): Credentials {
  return { type: "key", key: cleanKey(key, source), vertex: false, source };
}

export async function loadApiKey(store: KeyStore): Promise<Credentials | undefined> {
  const saved = readKeyFile(store.paths);
  if (saved !== IN_KEYCHAIN) return saved ? savedKey(saved, keyFile(store.paths)) : undefined;
  const key = await askKeychain(store, (keychain) => keychain.get(keychainItem(store.paths)));
  if (key === undefined) {
    throw credentialsError("Your API key is in the keychain, which did not answer. Unlock it, or set GEMINI_API_KEY.");
  }
  return key ? savedKey(key, KEYCHAIN) : undefined;
}

/** Keeps a key in the keychain, or else in a private file. The result's `source` says which. */
export async function saveApiKey(entered: string, store: KeyStore): Promise<Credentials> {
  const key = cleanKey(entered, "your input");
  const inKeychain = await askKeychain(store, async (keychain) => {
    await keychain.set({ ...keychainItem(store.paths), value: key });
    return true;
  });
  writeKeyFile(store.paths, inKeychain ? IN_KEYCHAIN : key);
  return savedKey(key, inKeychain ? KEYCHAIN : keyFile(store.paths));
}

/** Whether there was a saved key to forget. */
export async function forgetApiKey(store: KeyStore): Promise<boolean> {
  const saved = readKeyFile(store.paths);
  if (!saved) return false;
  if (saved === IN_KEYCHAIN) {
    const deleted = await askKeychain(store, (keychain) => keychain.delete(keychainItem(store.paths)));
    if (deleted === undefined) throw credentialsError("The keychain did not answer. Unlock it and try again.");
  }
  rmSync(keyFile(store.paths));
  return true;
}
