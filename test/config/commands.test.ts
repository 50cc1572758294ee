import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { expandCommand } from "../../src/config/commands/expand.ts";
import { loadCommands } from "../../src/config/commands/load.ts";
import { quoteAfter } from "../../src/config/commands/quote.ts";
import { parseToml } from "../../src/config/toml.ts";
import { seeded } from "../support/random.ts";
import { machine, SAVED_FORMS } from "./support.ts";

const IMAGE = { inlineData: { mimeType: "image/png", data: "AA==" } };
const inserters = {
  attach: async (path) => (path.endsWith(".png") ? [IMAGE] : [{ text: `<${path} !{x} {{args}}>` }]),
  run: async (command) => `[${command} @{y}]`,
};
const expand = (prompt, args = "") => expandCommand({ name: "do", prompt, file: "do.toml" }, args, inserters);

test.each(SAVED_FORMS)("a command in %s is named by its path", async (_, save) => {
  const toml = save('description = "Fix it"\nprompt = """\nOne\ncafé"""\n');
  const { commands } = loadCommands(await machine({ "home/.gemini/commands/git/fix it.toml": toml }).load());
  expect(commands).toMatchObject([{ name: "git:fix_it", description: "Fix it", prompt: "One\ncafé" }]);
});

test("clashing commands are renamed, and a project's need trust", async () => {
  const { load, trusted } = machine({
    "home/.gemini/commands/both.toml": 'prompt = "old"',
    "home/.pollux/commands/both.toml": 'prompt = "user"',
    "work/.gemini/commands/both.toml": 'prompt = "project"',
    "work/.gemini/commands/help.toml": 'prompt = "help"',
  });
  const prompts = (config) => loadCommands(config, ["help"]).commands.map(({ name, prompt }) => `${name} ${prompt}`);
  expect(prompts(await trusted())).toEqual(["user.both user", "workspace.both project", "workspace.help help"]);
  expect(prompts(await load())).toEqual(["both user"]);
});

test("bad files are named, and neither they nor odd links cost the others", async () => {
  const { load, at } = machine({
    "home/.gemini/commands/a.toml": "prompt = unquoted words",
    "home/.gemini/commands/b.toml": 'description = "no prompt"',
    "dotfiles/c.toml": 'prompt = "fine"',
  });
  symlinkSync(at("dotfiles/c.toml"), at("home/.gemini/commands/c.toml"));
  symlinkSync("gone", at("home/.gemini/commands/dangling.toml"));
  const { commands, warnings } = loadCommands(await load());
  expect(commands.map(({ name }) => name)).toEqual(["c"]);
  expect(warnings).toEqual([expect.stringContaining("a.toml:1: not valid TOML"), expect.stringContaining("b.toml")]);
});

test("arguments, files and output are inserted and never read again", async () => {
  const args = "!{rm} @{z} {{args}} $&";
  expect(await expand("A {{args}} @{a.md} !{git log @{u}} @{b.png} @{{args}}", args)).toEqual([
    { text: `A ${args} <a.md !{x} {{args}}> [git log @{u} @{y}] ` },
    IMAGE,
    { text: ` @${args}` },
  ]);
});

test("without a placeholder the typed line is appended", async () => {
  expect(await expand("Review.", " the tests ")).toEqual([{ text: "Review.\n\n/do the tests" }]);
  expect(await expand("Review.")).toEqual([{ text: "Review." }]);
});

test("an unclosed brace is refused before anything runs", async () => {
  await expect(expand("!{ls} !{awk '{print'}")).rejects.toThrow("do.toml: a !{ in the prompt is never closed");
});

test.skipIf(!Bun.which("bash"))("arguments reach a command literally, whatever quotes stand round them", async () => {
  const random = seeded(7);
  const pieces = ["'", '"', "\\", "$(echo x)", "`echo x`", "$HOME", ";", " ", "\n", "#", ")", "*", "é", "{{args}}"];
  const places = ["{{args}}", '"{{args}}"', "'{{args}}'", '"$(printf %s {{args}})"', `"$(printf %s "{{args}}")"`];
  const befores = ["", `: 'a"b' "c'd" \\" \${HOME};`, "(: $(: ')'));", ": {{args}};"];
  const lines = [];
  const expected = [];
  for (let round = 0; round < 150; round++) {
    const args = `<${random.times(1, 6, () => random.pick(pieces)).join("")}>`;
    const prompt = `!{${random.pick(befores)} printf '%s\\0' ${random.pick(places)}}`;
    await expandCommand({ name: "do", prompt }, args, { run: async (line) => String(lines.push(line)) });
    expected.push(args);
  }
  const { stdout } = Bun.spawnSync(["bash", "-c", lines.join("\n")]);
  expect(stdout.toString().split("\0").slice(0, -1)).toEqual(expected);
});

test.each(["echo `echo {{args}}`", "cat <<E\n{{args}}\nE", "echo ${A:-{{args}}}", "echo \\{{args}}", "ls # {{args}}"])(
  "in %p only a plain word is taken",
  async (line) => {
    await expect(expand(`!{${line}}`, "a; b")).rejects.toThrow("cannot be quoted safely");
    expect((await expand(`!{${line}}`, "word"))[0].text).toContain(line.replace("{{args}}", "word"));
  },
);

test("PowerShell's straight and curly quotes are doubled", () => {
  expect(quoteAfter("echo ", "it's ’$x", "win32")).toBe("'it''s ’’$x'");
  expect(quoteAfter('echo "', "$x", "win32")).toBeUndefined();
});

test.each([
  ['a = 1\nb = "x\nc = 2\n', 2],
  ["a = 1\n\n# again\na = 2\nb = 3", 4],
  ['prompt = """\none\nC:\\dir\n"""\n', 3],
  ['a = 1\nprompt = """\nnever\nclosed\n', 2],
  ["a = [\n  1,\n  2,\n]\nb = oops", 5],
])("a fault in the TOML %p is on line %d", (text, line) => {
  expect(() => parseToml("c.toml", text)).toThrow(`c.toml:${line}: not valid TOML`);
});
