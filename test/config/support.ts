import { join } from "node:path";
import { loadConfig } from "../../src/config/load.ts";
import { tempFolder } from "../support/files.ts";

/** A machine with `home/`, `etc/` and `work/` under one folder. `load` starts in `work/`, untrusted. */
export function machine(files = {}) {
  const root = tempFolder({ "work/.keep": "", ...files });
  const at = (path) => join(root, path);
  const baseEnv = { HOME: at("home"), GEMINI_CLI_SYSTEM_SETTINGS_PATH: at("etc/settings.json") };
  const load = ({ cwd = "work", env = {}, skipTrust = false } = {}) =>
    loadConfig({ cwd: at(cwd), env: { ...baseEnv, ...env }, skipTrust });
  return { root, at, env: baseEnv, load, trusted: (options) => load({ ...options, skipTrust: true }) };
}

const crlf = (text) => text.replaceAll("\n", "\r\n");

/** The ways people's editors save one text. */
export const SAVED_FORMS = [
  ["UTF-8", (text) => text],
  ["a BOM and CRLF", (text) => `\ufeff${crlf(text)}`],
  ["UTF-16", (text) => Buffer.from(`\ufeff${crlf(text)}`, "utf16le")],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
];
