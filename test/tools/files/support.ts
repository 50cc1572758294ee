import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createFileTools } from "../../../src/tools/files/tools.ts";
import { Workspace } from "../../../src/tools/workspace.ts";
import { put, tempFolder } from "../../support/files.ts";
import { runTool, toolContext } from "../../support/tools.ts";

/** A workspace holding `files`, with short ways to call the file tools on it. */
export function project(files = {}, options = {}) {
  const workspace = new Workspace({ root: tempFolder(files), scratch: tempFolder(), ...options });
  const context = toolContext({}, { workspace });
  const tools = Object.fromEntries(createFileTools({ cacheDir: tempFolder() }).map((tool) => [tool.name, tool]));
  const at = (path) => join(workspace.root, path);
  const call = (name, args) => runTool(tools[name], args, context);
  return {
    workspace,
    context,
    at,
    call,
    prepare: (name, args) => tools[name].prepare(args, context),
    read: (file_path, range) => call("read_file", { file_path, ...range }),
    write: (file_path, content) => call("write_file", { file_path, content }),
    replace: (file_path, old_string, new_string, more) =>
      call("replace", { file_path, old_string, new_string, ...more }),
    grep: async (pattern, more) => (await call("grep_search", { pattern, context: 0, ...more })).output,
    bytes: (path) => readFileSync(at(path)),
    text: (path) => readFileSync(at(path), "utf8"),
    put: (more) => put(workspace.root, more),
  };
}

export const PNG = Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "latin1");
export const IS_ROOT = process.getuid?.() === 0;
