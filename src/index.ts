// A program's compiler reads these sources, and would not find their ambient declarations by itself.
/// <reference path="./tools/files/edit/bun-diff.d.ts" />
/// <reference path="./tools/files/search/packaged.d.ts" />
export * as z from "zod";
export { PolluxError } from "./api/error.ts";
export { createSession, resumeSession } from "./api/open.ts";
export { defineTool } from "./api/tools.ts";
export type * from "./api/types.ts";
