import { expect, test } from "bun:test";
import { existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { applyRestore, planRestore } from "../../../src/tools/files/rewind.ts";
import { Workspace } from "../../../src/tools/workspace.ts";
import { project } from "./support.ts";

const actions = (plan) => plan.map((step) => step.reason ?? step.action);

test("edits are taken back byte for byte after a resume", async () => {
  const original = Buffer.from("caf\xe9\r\none\n", "latin1");
  const files = project({ a: original, empty: "" });
  const results = [
    await files.replace("a", "one", "two"),
    await files.write("new", "x\n"),
    await files.replace("a", "two", "three"),
    await files.write("empty", "x"),
  ];
  const resumed = new Workspace({ root: files.workspace.root, scratch: files.workspace.scratch });
  const changes = results.map((result) => result.change);
  const plan = await planRestore(resumed, changes);
  expect(actions(plan)).toEqual(["restore", "delete", "restore"]);
  expect(plan[0].display.hunks[0].lines).toEqual([" café", "-three", "+one"]);
  expect(existsSync(files.at("new"))).toBe(true);

  expect(await applyRestore(resumed, plan)).toEqual(plan);
  expect([files.bytes("a"), files.text("empty"), existsSync(files.at("new"))]).toEqual([original, "", false]);
  expect(await planRestore(resumed, changes)).toEqual([]);
});

test("the user's changes are left alone, whenever they were made", async () => {
  const files = project({ between: "0", after: "0", removed: "0", late: "0" });
  const changes = [];
  for (const name of ["between", "after", "removed", "late"]) changes.push((await files.write(name, "1")).change);
  files.put({ between: "user", after: "user" });
  rmSync(files.at("removed"));
  await files.read("between");
  changes.push((await files.write("between", "user and agent")).change);

  const plan = await planRestore(files.workspace, changes);
  expect(plan.map((step) => step.action)).toEqual(["leave", "leave", "leave", "restore"]);
  files.put({ late: "user" });
  const since = "It was changed after the agent's last edit.";
  const outcome = await applyRestore(files.workspace, plan);
  expect(actions(outcome)).toEqual(["It was changed between the agent's edits.", since, since, since]);
  expect(["between", "after", "late"].map(files.text)).toEqual(["user and agent", "user", "user"]);
});

test("old bytes are out of every tool's reach, and a damaged copy is not restored", async () => {
  const files = project({ ".env": "KEY=hunter2" });
  const { change } = await files.write(".env", "KEY=");
  const copy = join(files.workspace.snapshots, change.before);
  expect(statSync(copy).mode & 0o777).toBe(0o600);
  await expect(files.read(copy)).rejects.toThrow("outside the workspace");
  expect(await files.grep("hunter2", { dir_path: files.workspace.scratch })).toBe("No matches.");

  await Bun.write(copy, Bun.gzipSync("other"));
  expect(actions(await planRestore(files.workspace, [change]))[0]).toContain("missing or damaged");
});
