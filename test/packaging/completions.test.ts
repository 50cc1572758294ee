import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { COMMANDS, visibleFlags } from "../../src/cli/flags/table.ts";
import { tempFolder } from "../support/files.ts";
import { PROJECT_ROOT } from "../support/pollux.ts";
import { KEYS, Pty } from "../support/terminal.ts";
import { lacks, run } from "./support.ts";

const scriptFor = async (shell) =>
  (await run([process.execPath, join(PROJECT_ROOT, "src/main.ts"), "completions", shell])).stdout;

/** What is typed before Tab, and the line afterwards. The folder holds `sales.csv`. */
const CASES = [
  ["doc", "doctor"],
  ["--output-f", "--output-format"],
  ["--no-anim", "--no-animated-scroll"],
  ["--experimental", "--experimental"],
  ["-o str", "-o stream-json"],
  ["--approval-mode pl", "--approval-mode plan"],
  ["--approval-mode=pl", "--approval-mode=plan"],
  ["--session-file sal", "--session-file sales.csv"],
  ["--max-turns sal", "--max-turns sal"],
  ["--resume --yo", "--resume --yolo"],
  ["--yolo doc", "--yolo doc"],
  ["-p chart --yo", "-p chart --yolo"],
  ["chart sal", "chart sales.csv"],
  ["chart --ascii sal", "chart --ascii sales.csv"],
  ["chart --sort de", "chart --sort desc"],
  ["chart --yo", "chart --yo"],
  ["mcp rem", "mcp remove"],
  ["mcp add rem", "mcp add rem"],
  ["mcp add -s pro", "mcp add -s project"],
  ["completions fi", "completions fish"],
];

/** How each shell starts without the user's files, loads the script, and gets a `pollux` that shows its arguments. */
const FUNCTION = 'pollux() { echo "<$*>"; }';
const SHELLS = {
  bash: { flags: ["--norc"], load: `${FUNCTION}; source ~/_pollux` },
  zsh: { flags: ["-f"], load: `${FUNCTION}; fpath=(~ $fpath); autoload compinit; compinit -u -D` },
  "zsh, sourced": { flags: ["-f"], load: `${FUNCTION}; autoload compinit; compinit -u -D; source ~/_pollux` },
  fish: { flags: ["--no-config"], load: 'function pollux; echo "<$argv>"; end; source ~/_pollux' },
};

describe.each(Object.entries(SHELLS))("%s", (name, { flags, load }) => {
  const [shell] = name.split(",");

  test.skipIf(lacks(shell) || process.platform !== "linux")(
    "completes commands, flags, choices and files",
    async () => {
      const home = tempFolder({ _pollux: await scriptFor(shell) });
      const env = { HOME: home, PATH: process.env.PATH, TERM: "xterm", LANG: "C.UTF-8" };
      const terminal = new Pty([shell, ...flags], {
        cwd: tempFolder({ "sales.csv": "" }),
        env,
        columns: 200,
        rows: 200,
      });
      const answers = () => [...terminal.text().matchAll(/<([^$\n]*?)=?>/g)].map(([, line]) => line);

      terminal.type(`${load}; pollux ready`, KEYS.enter);
      await terminal.until(() => answers().length === 1);
      for (const [index, [typed]] of CASES.entries()) {
        terminal.type(`pollux ${typed}`, KEYS.tab, KEYS.enter);
        await terminal.until(() => answers().length === index + 2);
      }
      expect(answers().slice(1)).toEqual(CASES.map(([, completed]) => completed));
    },
  );
});

test("PowerShell's script holds every visible flag", async () => {
  const script = await scriptFor("powershell");
  for (const { long } of Object.values(COMMANDS).flatMap(visibleFlags)) expect(script).toContain(`'--${long}'`);
});
