import type { VisualizationDisplay } from "../charts/display.ts";

/** `lines` are those of a unified diff, each starting with a space, `+` or `-`. */
export type Hunk = { oldStart: number; newStart: number; lines: string[] };

export type DiffDisplay = { type: "diff"; path: string; hunks: Hunk[]; added: number; removed: number };

export type Todo = { description: string; status: "pending" | "in_progress" | "completed" | "cancelled" | "blocked" };

/** What the user sees of a tool's result, as JSON data. The model gets the result's `output` instead. */
export type Display =
  | { type: "text"; text: string }
  | { type: "markdown"; text: string }
  /** A command's output, in which the only escape sequences left are SGR colours. */
  | { type: "terminal"; text: string }
  | { type: "todos"; todos: Todo[] }
  | DiffDisplay
  | VisualizationDisplay;
