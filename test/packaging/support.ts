import { expect } from "bun:test";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { addressesOf } from "../../packaging/addresses.ts";
import { assemble } from "../../packaging/assemble.ts";
import { nameOf } from "../../packaging/targets.ts";
import { inOrder, resultsIn, say, use } from "../support/api.ts";
import { tempFolder } from "../support/files.ts";
import { outputOf, setUp } from "../support/pollux.ts";
import { Pty } from "../support/terminal.ts";

export const lacks = (...programs) => programs.some((program) => !Bun.which(program));

export async function run(command, options = {}) {
  const child = Bun.spawn(command, { stdin: "ignore", stderr: "pipe", ...options });
  return outputOf(child);
}

/** A folder to use as PATH, holding only those of `programs` that this machine has. */
export function pathWith(...programs) {
  const folder = tempFolder();
  for (const program of programs.filter((each) => !lacks(each))) symlinkSync(Bun.which(program), join(folder, program));
  return folder;
}

/** A whole release whose executables are scripts that print their target's name. */
export async function standInRelease({ repository, script = (name) => `echo ${name}`, folder = tempFolder() } = {}) {
  const build = async (target) => ({
    executable: Buffer.from(`#!/bin/sh\n${script(nameOf(target))}\n`),
    notices: `Notices for ${nameOf(target)}`,
  });
  await assemble({ folder, addresses: addressesOf(repository, folder), build });
  return folder;
}

/** A project whose Bun configuration, if anything obeyed it, would stop the program. */
export const BOOBY_TRAPPED = {
  "bunfig.toml": 'preload = ["./preload.js"]\n',
  ".env": "BUN_OPTIONS=--preload=./preload.js\nLEAKED=from-dotenv\n",
  "preload.js": 'console.log("the preload ran"); process.exit(99);\n',
};

export async function openScreen(command, place) {
  const screen = new Pty([...command, "-m", "flash", "--yolo"], place);
  await screen.until(/flash$/m);
  return screen;
}

/** Takes `command` through a turn that needs all its native parts: the screen, a libc pipe and ripgrep. */
export async function expectWholeTurn(command, env) {
  const script = inOrder(
    use("run_shell_command", { command: 'echo "out${LEAKED}"; echo err > /dev/stderr' }),
    use("grep_search", { pattern: "needle" }),
    say("All done."),
  );
  const place = setUp({ script, env, files: { ...BOOBY_TRAPPED, "hay.txt": "a needle here\n" } });
  const screen = await openScreen(command, place);
  await screen.send("look around", "All done.");
  expect(await screen.quit()).toBe(0);

  const [shell, search] = place.api.requests.slice(1).map((request) => resultsIn(request)[0].response.output);
  expect(shell).toContain("out\nerr");
  expect(search).toContain("a needle here");
}
