import * as z from "zod";
import type { Todo } from "./display.ts";
import { defineTool, type ToolResult } from "./tool.ts";

const todo = z.object({
  description: z.string().trim().min(1),
  status: z.enum(["pending", "in_progress", "completed", "cancelled", "blocked"]),
});

function count(todos: readonly Todo[], status: Todo["status"]): number {
  return todos.filter((each) => each.status === status).length;
}

function report(todos: Todo[]): ToolResult {
  const done = `${count(todos, "completed")} of ${todos.length - count(todos, "cancelled")} done`;
  const summary = todos.length === 0 ? "cleared" : done;
  return { output: `Checklist: ${summary}.`, summary, display: { type: "todos", todos } };
}

export const writeTodos = defineTool({
  name: "write_todos",
  title: "Todos",
  description:
    "Shows the user a checklist for work of several steps. Send the whole list each time, as soon as a step starts or ends. An empty list clears it.",
  kind: "think",
  readOnly: true,
  parameters: z.object({
    todos: z.array(todo).refine((todos) => count(todos, "in_progress") <= 1, "Only one item can be in_progress."),
  }),
  subject: ({ todos }) => todos.find((each) => each.status === "in_progress")?.description ?? "",
  prepare: ({ todos }) => ({ run: async () => report(todos) }),
});
