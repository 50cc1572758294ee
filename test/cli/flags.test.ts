import { expect, test } from "bun:test";
import { helpFor } from "../../src/cli/flags/help.ts";
import { parseCommand } from "../../src/cli/flags/parse.ts";
import { COMMANDS, visibleFlags } from "../../src/cli/flags/table.ts";

test.each([
  [["-p", "- a list item"], { prompt: "- a list item" }],
  [["--prompt=a=b\nc"], { prompt: "a=b\nc" }],
  [["-yp", "go"], { yolo: true, prompt: "go" }],
  [["--outputFormat", "json"], { "output-format": "json" }],
  [["--resume"], { resume: "latest" }],
  [["-r", "-y"], { resume: "latest", yolo: true }],
  [["-r", "3"], { resume: "3" }],
  [["--policy", "a, b", "--policy=c"], { policy: ["a", "b", "c"] }],
  [["--no-animated-scroll", "--sandbox=false"], { "animated-scroll": false, sandbox: false }],
  [["--max-turns", "12"], { "max-turns": 12 }],
])("%j parses", (argv, flags) => {
  expect(parseCommand("main", argv)).toEqual({ flags, words: [] });
});

test.each([
  [["--colour"], "Unknown option --colour. See pollux --help."],
  [["-p"], "--prompt needs a value."],
  [["-p", "--yolo"], "--prompt needs a value."],
  [["-o", "xml"], '--output-format takes text, json, stream-json; not "xml".'],
  [["--max-turns", "0"], '--max-turns takes a whole number above zero, not "0".'],
])("%j is refused", (argv, message) => {
  expect(() => parseCommand("main", argv)).toThrow(message);
});

test("mcp add hands the server's own flags on", () => {
  expect(parseCommand("mcp", ["add", "-e", "A=1,2", "files", "npx", "-y", "server", "--", "--trust"])).toEqual({
    flags: { env: ["A=1,2"] },
    words: ["add", "files", "npx", "-y", "server", "--trust"],
  });
});

test.each(Object.keys(COMMANDS))("the help of %s fits 80 columns and loses no word", (name) => {
  const help = helpFor(name);
  expect(help.split("\n").filter((line) => line.length > 80)).toEqual([]);
  for (const flag of visibleFlags(COMMANDS[name])) expect(help.replace(/\s+/g, " ")).toContain(flag.help);
});
