import { describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { checkSandbox } from "../../src/tools/shell/sandbox.ts";
import { call, inOrder, refuse, say, use } from "../support/api.ts";
import { put, tempFolder } from "../support/files.ts";
import { setUp } from "../support/pollux.ts";
import { answersIn, contentsOf, IS_WINDOWS, shell, toolsIn, wordsIn } from "./support.ts";

const KEY = "AIzaSy-not-a-real-key-42";
const { available: hasSandbox } = await checkSandbox({ PATH: process.env.PATH });

describe.skipIf(IS_WINDOWS)("with nobody to ask", () => {
  const attempts = {
    parts: [
      call("write_file", { file_path: "edited", content: "x" }),
      call("run_shell_command", { command: "touch ran" }),
    ],
  };

  test.each([
    [[], []],
    [["--approval-mode", "plan"], []],
    [["--approval-mode", "auto_edit"], ["edited"]],
    [["--allowed-tools", "run_shell_command(touch)"], ["ran"]],
    [["--yolo"], ["edited", "ran"]],
  ])("%p lets through %p, and the model hears of the rest", async (flags, made) => {
    const { run, api, cwd } = setUp({ script: inOrder(attempts) });
    expect((await run([...flags, "-p", "hi"])).code).toBe(0);
    expect(readdirSync(cwd).sort()).toEqual(made);
    expect(answersIn(api.requests[1]).filter((answer) => answer.includes("denied"))).toHaveLength(2 - made.length);
    expect(toolsIn(api.requests[0])).not.toContain("ask_user");
  });

  test.each(["text", "json", "stream-json"])("%s names each denial on stderr, and the remedy once", async (format) => {
    const { stderr } = await setUp({ script: inOrder(attempts) }).run(["-o", format, "-p", "hi"]);
    expect(stderr.match(/\w+: This call is denied|--allowed-tools|Do not try/g)).toEqual([
      "write_file: This call is denied",
      "--allowed-tools",
      "run_shell_command: This call is denied",
    ]);
  });

  test("a run that was started in plan mode cannot leave it", async () => {
    const { run, cwd } = setUp({ script: inOrder(use("exit_plan_mode", { plan_filename: "plan.md" }), attempts) });
    await run(["--approval-mode", "plan", "-p", "hi"]);
    expect(readdirSync(cwd)).toEqual([]);
  });
});

test.each(["text", "json", "stream-json"])("the key is in no %s output, log or recording", async (format) => {
  const script = inOrder(
    { parts: [{ text: `It is ${KEY}.` }, call("read_file", { file_path: KEY })] },
    shell("cat notes.txt"),
    refuse(503, "UNAVAILABLE", `No room for ${KEY}.`),
    refuse(400, "INVALID_ARGUMENT", `API key not valid: ${KEY}`),
  );
  const { run, home } = setUp({ script, files: { "notes.txt": KEY }, env: { GEMINI_API_KEY: KEY } });
  const recording = ["--record-responses", join(home, "run.jsonl")];
  const result = await run(["--debug", "-y", "-m", "flash", "-o", format, ...recording, "-p", `Is ${KEY} mine?`]);
  expect(result).toMatchObject({ stderr: expect.stringContaining("POST http://127.0.0.1"), code: 41 });
  expect(JSON.stringify([result, contentsOf(home)])).not.toContain(KEY);
});

test.skipIf(IS_WINDOWS)("a key in .env is used, but commands see neither it nor the rest of the file", async () => {
  const files = {
    ".env": `GEMINI_API_KEY=${KEY}\nDATABASE_PASSWORD=hunter2\n`,
    "bunfig.toml": 'preload = ["./none.ts"]',
  };
  const env = { GEMINI_API_KEY: undefined, GOOGLE_API_KEY: "another-key", OWN: "kept" };
  const { run, api } = setUp({ script: inOrder(shell("env")), files, env });
  await run(["-y", "-p", "hi"]);
  const [seen] = answersIn(api.requests[1]);
  expect(api.requests[0].headers.get("x-goog-api-key")).toBe(KEY);
  expect(seen).toContain("OWN=kept");
  expect(seen).not.toMatch(/API_KEY|hunter2/);
});

test.skipIf(!hasSandbox)("--sandbox keeps a command's writes in the workspace", async () => {
  const outside = tempFolder();
  const { run, cwd } = setUp({
    script: (_request, turn) => (turn % 2 ? say("Done.") : shell(`touch in ${outside}/out`)),
  });
  await run(["-y", "--sandbox", "-p", "hi"]);
  expect([readdirSync(cwd), readdirSync(outside)]).toEqual([["in"], []]);
  await run(["-y", "-p", "hi"]);
  expect(readdirSync(outside)).toEqual(["out"]);
});

describe.skipIf(IS_WINDOWS)("a folder's own configuration", () => {
  function project() {
    const settings = {
      hooks: { SessionStart: [{ hooks: [{ type: "command", command: "touch hooked" }] }] },
      mcpServers: { local: { command: "touch", args: ["served"] } },
      tools: { allowed: ["run_shell_command"] },
    };
    const files = { ".gemini/settings.json": settings, "GEMINI.md": "Speak like a pirate." };
    const place = setUp({ script: inOrder(shell("touch ran")), files, env: { GEMINI_CLI_TRUST_WORKSPACE: undefined } });
    return {
      ...place,
      made: () =>
        readdirSync(place.cwd)
          .filter((name) => !/gemini/i.test(name))
          .sort(),
    };
  }

  test("is left out until the folder is trusted, which stderr says", async () => {
    const { run, api, made } = project();
    const { stdout, stderr, code } = await run(["-o", "json", "-p", "hi"]);
    expect([JSON.parse(stdout).response, code, made()]).toEqual(["FINISHED", 0, []]);
    expect(stderr).toMatch(/not trusted.*settings\.json.*--skip-trust/);
    expect(wordsIn(api.requests[0])).not.toContain("pirate");
  });

  test.each(["--skip-trust", "trustedFolders.json"])("counts with %s", async (way) => {
    const { run, api, made, home, cwd } = project();
    if (way !== "--skip-trust") put(home, { ".gemini/trustedFolders.json": { [cwd]: "TRUST_FOLDER" } });
    await run(["-p", "hi", ...(way === "--skip-trust" ? [way] : [])]);
    expect(made()).toEqual(["hooked", "ran", "served"]);
    expect(wordsIn(api.requests[0])).toContain("pirate");
  });
});
