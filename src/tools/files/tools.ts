import type { Tool } from "../tool.ts";
import { globTool } from "./glob.ts";
import { grepSearchTool } from "./grep-search.ts";
import { listDirectoryTool } from "./list-directory.ts";
import { readFileTool } from "./read-file.ts";
import { replaceTool } from "./replace.ts";
import { writeFileTool } from "./write-file.ts";

/** `cacheDir` is where ripgrep is unpacked when it is first needed. */
export function createFileTools({ cacheDir }: { cacheDir: string }): Tool[] {
  return [
    readFileTool(),
    writeFileTool(),
    replaceTool(),
    listDirectoryTool(),
    globTool(cacheDir),
    grepSearchTool(cacheDir),
  ];
}
