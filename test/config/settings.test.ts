import { expect, test } from "bun:test";
import { chmodSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { generatedFiles } from "../../scripts/settings-docs.ts";
import { describeSettings } from "../../src/config/settings/describe.ts";
import { saveSetting } from "../../src/config/settings/save.ts";
import { PROJECT_ROOT } from "../support/pollux.ts";
import { machine, SAVED_FORMS } from "./support.ts";

const USER = "home/.pollux/settings.json";
const GEMINI = "home/.gemini/settings.json";
const PROJECT = "work/.gemini/settings.json";

test("each layer wins over those before it", async () => {
  const order = ["etc/system-defaults.json", GEMINI, USER, PROJECT, "work/.pollux/settings.json", "etc/settings.json"];
  for (let count = 1; count <= order.length; count++) {
    const present = order.slice(0, count);
    const { trusted, at } = machine(Object.fromEntries(present.map((file) => [file, { model: { name: file } }])));
    const config = await trusted();
    expect(config.settings.model).toMatchObject({ name: present.at(-1), compressionThreshold: 0.5 });
    expect(config.files).toEqual(present.map(at));
  }
});

test("lists replace, add up or intersect by their key, and servers replace whole", async () => {
  const layer = (name, server) => ({
    tools: { allowed: [name], exclude: [name, "both"] },
    mcp: { allowed: [name, "both"] },
    hooks: { BeforeTool: [{ hooks: [{ type: "command", command: name }] }] },
    mcpServers: { shared: server, [name]: { command: name } },
  });
  const files = { [GEMINI]: layer("a", { command: "x", trust: true }), [PROJECT]: layer("b", { command: "y" }) };
  const { settings } = await machine(files).trusted();
  expect(settings.tools).toMatchObject({ allowed: ["b"], exclude: ["a", "both", "b"] });
  expect(settings.mcp.allowed).toEqual(["both"]);
  expect(settings.hooks.BeforeTool.map((group) => group.hooks[0].command)).toEqual(["a", "b"]);
  expect(settings.mcpServers).toEqual({ shared: { command: "y" }, a: { command: "a" }, b: { command: "b" } });
});

test("in the home folder the user's file counts once, and is not reported as skipped", async () => {
  const home = machine({ [GEMINI]: { hooks: { SessionStart: [{ hooks: [] }] } } });
  expect((await home.trusted({ cwd: "home" })).settings.hooks.SessionStart).toHaveLength(1);
  expect((await home.load({ cwd: "home" })).skipped).toEqual([]);
});

test.each(SAVED_FORMS)("comments and trailing commas are read from a file in %s", async (_, save) => {
  const text = '// mine\n{\n  "model": { "name": "café", }, /* yes */\n}\n';
  expect((await machine({ [USER]: save(text) }).load()).settings.model.name).toBe("café");
});

test.each(["", "// nothing yet\n"])("a file holding %p has no settings", async (text) => {
  expect((await machine({ [USER]: text }).load()).warnings).toEqual([]);
});

test("a legacy code page is not guessed silently, and such a file is not rewritten", async () => {
  const { load, at } = machine({ [USER]: Buffer.from("// \xc2\xe8\xec\xe0\n{}", "latin1") });
  const config = await load();
  expect(config.warnings).toEqual([expect.stringContaining(`${at(USER)}: not UTF-8`)]);
  await expect(saveSetting(config, "user", "ui.inline", true)).rejects.toThrow("Save it as UTF-8");
});

test("spaces round a name are dropped, and round an argument kept", async () => {
  const padded = { model: { name: " pro " }, tools: { exclude: ["glob "] }, mcpServers: { s: { args: [" "] } } };
  expect((await machine({ [USER]: padded }).load()).settings).toMatchObject({
    model: { name: "pro" },
    tools: { exclude: ["glob"] },
    mcpServers: { s: { args: [" "] } },
  });
});

test("a syntax error names file, line and column", async () => {
  const { load, at } = machine({ [USER]: '{\n  "a": 1\n  "b": 2\n}' });
  await expect(load()).rejects.toMatchObject({
    message: `${at(USER)}:3:3: not valid JSON (comma expected).`,
    exitCode: 52,
  });
  await expect(machine({ [USER]: "[]" }).load()).rejects.toThrow("one JSON object");
});

test("variables are filled in once, except in a hook's command", async () => {
  const { load, at } = machine({
    [USER]: {
      output: { format: "${FORMAT:-json}" },
      policyPaths: ["~/rules"],
      mcpServers: { s: { args: ["$A/${A}", "$UNSET", "${EMPTY:-x}", "$B", "$constructor"] } },
      hooks: { AfterTool: [{ hooks: [{ type: "command", command: "echo $A", env: { V: "$A" } }] }] },
    },
  });
  const { settings } = await load({ env: { A: "a", B: "$A $&", EMPTY: "" } });
  expect(settings.output.format).toBe("json");
  expect(settings.policyPaths).toEqual([at("home/rules")]);
  expect(settings.mcpServers.s.args).toEqual(["a/a", "$UNSET", "x", "$A $&", "$constructor"]);
  expect(settings.hooks.AfterTool[0].hooks[0]).toMatchObject({ command: "echo $A", env: { V: "a" } });
});

test("a wrong value is named and only it is dropped; unknown keys are listed quietly", async () => {
  const { load, at } = machine({
    [GEMINI]: { model: { compressionThreshold: 0.7 }, telemetry: { enabled: true }, ui: { hideTips: true } },
    [USER]: {
      $schema: "settings.schema.json",
      model: { compressionThreshold: "high", name: "pro", requestTimeoutMs: null },
      tools: { allowed: ["glob", 4] },
      mcpServers: { s: { command: "s", timeout: "soon" } },
    },
  });
  const { settings, warnings, ignored } = await load();
  expect(settings.model).toMatchObject({ compressionThreshold: 0.7, name: "pro" });
  expect(settings.tools.allowed).toEqual(["glob"]);
  expect(settings.mcpServers).toEqual({ s: { command: "s" } });
  expect(warnings.map((warning) => warning.split(" is wrong")[0])).toEqual(
    ["model.compressionThreshold", "tools.allowed.1", "mcpServers.s.timeout"].map((key) => `${at(USER)}: ${key}`),
  );
  expect(ignored).toEqual([`${at(GEMINI)}: telemetry`, `${at(GEMINI)}: ui.hideTips`]);
});

test.each([
  ["tools.exclude", { tools: { exclude: "run_shell_command" } }],
  ["tools.core.0", { tools: { core: [{ name: "glob" }] } }],
  ["security.disableYoloMode", { security: { disableYoloMode: "yes" } }],
  ["mcpServers.s.excludeTools", { mcpServers: { s: { command: "s", excludeTools: "drop" } } }],
])("a broken restriction, %s, stops Pollux", async (key, settings) => {
  await expect(machine({ [USER]: settings }).load()).rejects.toThrow(`${key} is wrong`);
});

test.skipIf(process.platform === "win32")("a system file that anyone can change is skipped", async () => {
  const { load, at } = machine({ "etc/settings.json": { tools: { allowed: ["run_shell_command"] } } });
  chmodSync(at("etc/settings.json"), 0o666);
  const { settings, warnings } = await load();
  expect(settings.tools.allowed).toEqual([]);
  expect(warnings[0]).toContain("another user can change it");
});

test("no library is loaded until there is a settings file", async () => {
  const librariesLoaded = async ({ env, at }) => {
    const script = `
      const { loadConfig } = await import(${JSON.stringify(join(PROJECT_ROOT, "src/config/load.ts"))});
      await loadConfig({ cwd: process.cwd(), env: process.env });
      console.log(Object.keys(require.cache).some((path) => path.includes("node_modules")));`;
    return Bun.$`${process.execPath} -e ${script}`.env(env).cwd(at("work")).json();
  };
  expect(await librariesLoaded(machine({ "home/.pollux/trustedFolders.json": {} }))).toBe(false);
  expect(await librariesLoaded(machine({ [USER]: {} }))).toBe(true);
});

test("saving keeps comments, indentation and line endings", async () => {
  const crlf = (lines) => lines.join("\r\n");
  const { load, at } = machine({
    [USER]: crlf(["{", "\t// look", '\t"ui": {', '\t\t"theme": "dark" // at night', "\t},", "}", ""]),
  });
  const config = await load();
  await Promise.all([saveSetting(config, "user", "ui.theme", "light"), saveSetting(config, "user", "ui.inline", true)]);
  expect(readFileSync(at(USER), "utf8")).toBe(
    crlf(["{", "\t// look", '\t"ui": {', '\t\t"inline": true,', '\t\t"theme": "light" // at night', "\t},", "}", ""]),
  );
});

test.each([
  ["inline", '{"ui": {\n  // one\n   // two\n  "theme": "dark", // three\n  "hideFooter": true\n}}'],
  ["theme", '{"ui": {\n  // one\n  "inline": true, // two\n   // three\n  "hideFooter": true\n}}'],
  ["hideFooter", '{"ui": {\n  // one\n  "inline": true, // two\n  "theme": "dark" // three\n}}'],
])("removing ui.%s keeps every comment", async (key, expected) => {
  const { load, at } = machine({
    [USER]: '{"ui": {\n  // one\n  "inline": true, // two\n  "theme": "dark", // three\n  "hideFooter": true\n}}',
  });
  await saveSetting(await load(), "user", `ui.${key}`, undefined);
  expect(readFileSync(at(USER), "utf8")).toBe(expected);
});

test("saving makes Pollux's own private file and leaves Gemini CLI's alone", async () => {
  const { trusted, at } = machine({ [PROJECT]: "{}" });
  await saveSetting(await trusted(), "project", ["mcpServers", "a.b"], { command: "x" });
  expect((await trusted()).settings.mcpServers).toEqual({ "a.b": { command: "x" } });
  expect(readFileSync(at(PROJECT), "utf8")).toBe("{}");
  if (process.platform !== "win32") expect(statSync(at("work/.pollux/settings.json")).mode & 0o777).toBe(0o600);
});

test("a file of comments alone can be saved to", async () => {
  const { load, at } = machine({ [USER]: "// to do" });
  await saveSetting(await load(), "user", "ui.inline", true);
  expect((await load()).settings.ui.inline).toBe(true);
  expect(readFileSync(at(USER), "utf8")).toContain("// to do");
});

test("a wrong value, an unknown key and a damaged file are not saved", async () => {
  const { load, at } = machine({ "work/.pollux/settings.json": "{ oops" });
  const config = await load();
  await expect(saveSetting(config, "user", "ui.inline", "yes")).rejects.toThrow("ui.inline is wrong");
  await expect(saveSetting(config, "user", "ui.nothing", 1)).rejects.toThrow("ui.nothing is not a setting");
  await expect(saveSetting(config, "project", "ui.inline", true)).rejects.toThrow("not valid JSON");
  expect(existsSync(at(USER))).toBe(false);
});

test("every setting is described for a screen", () => {
  const settings = Object.fromEntries(describeSettings().map((setting) => [setting.key, setting]));
  expect(Object.values(settings).filter(({ description }) => !description)).toEqual([]);
  expect(settings["ui.theme"]).toMatchObject({ type: "choice", choices: expect.arrayContaining(["dark"]) });
  expect(settings["tools.sandbox"]).toMatchObject({ type: "boolean", default: false });
  expect(settings["model.compressionThreshold"]).toMatchObject({ type: "number", default: 0.5 });
});

test.each(Object.entries(generatedFiles()))("%s is fresh, or run bun scripts/settings-docs.ts", (path, content) => {
  const saved = readFileSync(join(PROJECT_ROOT, path), "utf8");
  const unpadded = (markdown) => markdown.replace(/-{3,}|\s/g, "");
  if (typeof content === "string") expect(unpadded(saved)).toBe(unpadded(content));
  else expect(JSON.parse(saved)).toEqual(content);
});
