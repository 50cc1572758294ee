import { expect, mock, test } from "bun:test";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { askUser } from "../../src/tools/ask-user.ts";
import { enterPlanMode, exitPlanMode } from "../../src/tools/plan-mode.ts";
import { writeTodos } from "../../src/tools/write-todos.ts";
import { put } from "../support/files.ts";
import { runTool, toolContext } from "../support/tools.ts";

const todosOf = (...statuses) => statuses.map((status) => ({ description: `is ${status}`, status }));
const options = ["Red", "Blue"].map((label) => ({ label, description: "" }));
const choice = { question: "Which colour?", header: "Colour", type: "choice", options };

test("the schemas convert to JSON Schema", () => {
  const tools = [writeTodos, askUser, enterPlanMode, exitPlanMode];
  const required = tools.map(({ parameters }) => z.toJSONSchema(parameters, { io: "input" }).required);
  expect(required).toEqual([["todos"], ["questions"], undefined, ["plan_filename"]]);
});

test("write_todos shows the list, with at most one item in progress", async () => {
  const write = (todos) => runTool(writeTodos, { todos }, toolContext());
  const todos = todosOf("completed", "in_progress", "cancelled", "blocked");
  expect(await write(todos)).toMatchObject({ summary: "1 of 3 done", display: { type: "todos", todos } });
  expect((await write([])).summary).toBe("cleared");
  await expect(write(todosOf("in_progress", "in_progress"))).rejects.toThrow("Only one");
});

test("ask_user gives the answers, or says why there are none", async () => {
  const askWith = (ask, question = choice) => runTool(askUser, { questions: [question] }, toolContext({}, { ask }));
  const answered = await askWith(async ([asked]) => [asked.options[1].label]);
  expect(answered).toMatchObject({ output: '{"answers":{"0":"Blue"}}', display: { text: "Which colour? Blue" } });
  expect((await askWith(async () => undefined)).summary).toBe("dismissed");
  await expect(askWith(undefined)).rejects.toThrow("Nobody is there");
  await expect(askWith(mock(), { ...choice, options: [] })).rejects.toThrow("2 to 4 options");
});

test("entering plan mode makes the plans folder and names it", async () => {
  const context = toolContext({}, { enterPlanMode: mock() });
  expect((await runTool(enterPlanMode, {}, context)).output).toContain(context.workspace.plans);
  expect(existsSync(context.workspace.plans)).toBe(true);
  expect(context.enterPlanMode).toHaveBeenCalledTimes(1);
});

test("the plan is previewed, and plan mode is left only when the call runs", async () => {
  const context = toolContext({}, { leavePlanMode: mock(() => "auto_edit") });
  put(context.workspace.plans, { "plan.md": "\ufeff# Plan\r\n" });
  const action = await exitPlanMode.prepare({ plan_filename: "plan.md" }, context);
  expect(action.preview).toEqual({ type: "markdown", text: "# Plan\n" });
  expect(context.leavePlanMode).not.toHaveBeenCalled();
  expect((await action.run()).output).toContain("now auto_edit");
});

test.each([
  ["missing.md", "There is no plan"],
  ["empty.md", "is empty"],
  ["huge.md", "over 256 KB"],
  ["../other.md", "where plans go"],
  ["link.md", "where plans go"],
])("the plan %s is refused", async (plan_filename, cause) => {
  const context = toolContext({ "notes.md": "notes" });
  const { plans, root } = context.workspace;
  put(plans, { "empty.md": "\n", "huge.md": "x".repeat(300_000), "../other.md": "other" });
  symlinkSync(join(root, "notes.md"), join(plans, "link.md"));
  await expect(runTool(exitPlanMode, { plan_filename }, context)).rejects.toThrow(cause);
});
