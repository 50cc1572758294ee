import { describe, expect, test } from "bun:test";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { files } from "../../package.json";
import { inOrder, say, use } from "../support/api.ts";
import { tempFolder } from "../support/files.ts";
import { PROJECT_ROOT, setUp } from "../support/pollux.ts";
import { BOOBY_TRAPPED, expectWholeTurn, lacks, pathWith, run } from "./support.ts";

const bun = process.execPath;

async function succeed(cwd, ...command) {
  const { code, stderr } = await run(command, { cwd });
  if (code !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
}

async function tarball() {
  const path = join(tempFolder(), "pollux.tgz");
  await succeed(PROJECT_ROOT, bun, "pm", "pack", "--filename", path);
  return path;
}

async function gitUrl() {
  const folder = tempFolder();
  for (const name of ["package.json", ...files])
    cpSync(join(PROJECT_ROOT, name), join(folder, name), { recursive: true });
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const step of [["init"], ["add", "."], ["commit", "-m", "Test"]]) await succeed(folder, ...git, ...step);
  return `git+${pathToFileURL(folder)}`;
}

// A new project resolves the package's dependencies afresh, which takes the registry.
const hasRegistry = Bun.spawnSync([bun, "info", "zod", "name"], { cwd: PROJECT_ROOT, timeout: 10_000 }).success;

describe.skipIf(!hasRegistry || process.platform === "win32" || lacks("git"))("the package", () => {
  test.each([
    ["a tarball", tarball],
    ["a git URL", gitUrl],
  ])("installed from %s answers, opens the screen and runs its example", async (_name, source) => {
    const project = tempFolder({ "package.json": {} });
    await succeed(project, bun, "add", await source());
    const pollux = join(project, "node_modules/.bin/pollux");
    const PATH = pathWith("sh", "bash");
    symlinkSync(bun, join(PATH, "bun"));

    const headless = setUp({ script: inOrder(say("Hello.")), files: BOOBY_TRAPPED, env: { PATH } });
    expect(await run([pollux, "-m", "flash", "-p", "hi"], headless)).toMatchObject({ stdout: "Hello.\n", code: 0 });

    await expectWholeTurn([pollux], { PATH });

    const example = await run(
      [bun, join(project, "node_modules/pollux/examples/custom-tool.ts")],
      setUp({ script: inOrder(use("count_stock", { item: "apples" }), say("There are 12.")) }),
    );
    expect(example).toMatchObject({ stdout: expect.stringContaining('"count":12}\nThere are 12.'), code: 0 });
  });
});
