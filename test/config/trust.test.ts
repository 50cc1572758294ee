import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { saveTrust } from "../../src/config/trust.ts";
import { put } from "../support/files.ts";
import { machine, SAVED_FORMS } from "./support.ts";

const RULES = "home/.gemini/trustedFolders.json";

function withRules(rules, files = {}) {
  const place = machine(files);
  const entries = Object.entries(rules).map(([path, decision]) => [place.at(path), decision]);
  put(place.root, { [RULES]: Object.fromEntries(entries) });
  return place;
}

test.each([
  [{}, "undecided"],
  [{ work: "TRUST_FOLDER" }, "trusted"],
  [{ wor: "TRUST_FOLDER" }, "undecided"],
  [{ "work/other": "TRUST_PARENT" }, "trusted"],
  [{ work: "TRUST_FOLDER", "work/app": "DO_NOT_TRUST" }, "untrusted"],
  [{ work: "DO_NOT_TRUST", "work/app": "TRUST_FOLDER" }, "trusted"],
  [{ "work/app": "DO_NOT_TRUST", "work/a-much-longer-name": "TRUST_PARENT" }, "untrusted"],
])("with %j, work/app is %s", async (rules, trust) => {
  expect((await withRules(rules, { "work/app/x": "" }).load({ cwd: "work/app" })).trust).toBe(trust);
});

test("a link out of a trusted folder is not trusted, nor does a relative rule count", async () => {
  const { at, load } = withRules({ work: "TRUST_FOLDER" }, { "elsewhere/x": "" });
  symlinkSync(at("elsewhere"), at("work/link"));
  expect((await load({ cwd: "work/link" })).trust).toBe("undecided");
  expect((await machine({ [RULES]: { ".": "TRUST_FOLDER" } }).load()).trustOf(process.cwd())).toBe("undecided");
});

test("the environment, the flag and the user's setting override the rules, restriction first", async () => {
  const { load, trusted } = withRules({ work: "DO_NOT_TRUST" });
  expect((await trusted()).trust).toBe("trusted");
  expect((await load({ env: { GEMINI_CLI_TRUST_WORKSPACE: "true" } })).trust).toBe("trusted");
  expect((await trusted({ env: { GEMINI_RESTRICTED_MODE: "true" } })).trust).toBe("untrusted");
  const off = { security: { folderTrust: { enabled: false } } };
  expect((await machine({ "home/.gemini/settings.json": off }).load()).trust).toBe("trusted");
});

test("a folder cannot trust itself, and what it holds is named but not read", async () => {
  const files = {
    "work/.gemini/settings.json": { security: { folderTrust: { enabled: false } } },
    "work/.pollux/settings.json": "{ broken",
    "work/AGENTS.md": "Rules",
  };
  const { load, at } = machine({ ...files, "work/.env": "GEMINI_CLI_TRUST_WORKSPACE=true" });
  expect(await load()).toMatchObject({ trust: "undecided", files: [], skipped: Object.keys(files).map(at) });
  expect((await machine({ "work/README.md": "" }).load()).skipped).toEqual([]);
});

test("a saved decision wins over Gemini CLI's", async () => {
  const { load, at } = withRules({ work: "DO_NOT_TRUST" });
  await saveTrust((await load()).paths, at("work"), "TRUST_FOLDER");
  expect((await load()).trust).toBe("trusted");
});

test("an unknown decision stops Pollux", async () => {
  await expect(withRules({ work: "MAYBE" }).load()).rejects.toMatchObject({ exitCode: 52 });
});

test.each(SAVED_FORMS)(".env in %s supplies Gemini's and Google's variables and no others", async (_, save) => {
  const place = machine({ "work/.env": save('# clé\nexport GEMINI_API_KEY="key" # mine\nDATABASE_URL=secret\n') });
  expect((await place.load()).env).toEqual({ ...place.env, GEMINI_API_KEY: "key" });
  expect(process.env.GEMINI_API_KEY).not.toBe("key");
});

test("the environment wins, then the nearest .env, then the user's", async () => {
  const { trusted } = machine({
    "work/app/.gemini/.env": "GEMINI_A=own\nGEMINI_B=own",
    "work/.env": "GEMINI_B=above\nGEMINI_C=above",
    "home/.gemini/.env": "GEMINI_C=user\nGEMINI_D=user",
  });
  const { env } = await trusted({ cwd: "work/app", env: { GEMINI_A: "given" } });
  expect(env).toMatchObject({ GEMINI_A: "given", GEMINI_B: "own", GEMINI_C: "above", GEMINI_D: "user" });
});

test("an untrusted folder cannot redirect credentials or replace the user's key", async () => {
  const redirecting = [
    "GOOGLE_GEMINI_BASE_URL=http://127.0.0.1:9",
    "GOOGLE_CLOUD_LOCATION=host.invalid/",
    "GOOGLE_APPLICATION_CREDENTIALS=theirs.json",
    "GEMINI_API_KEY=theirs",
  ].join("\n");
  const place = withRules(
    { "work/app": "TRUST_FOLDER" },
    {
      "work/.env": redirecting,
      "work/app/x": "",
      "home/.gemini/.env": "GEMINI_API_KEY=mine",
    },
  );
  for (const cwd of ["work", "work/app"]) {
    const config = await place.load({ cwd });
    expect(config.env).toEqual({ ...place.env, GEMINI_API_KEY: "mine" });
    expect(config.skipped).toEqual([place.at("work/.env")]);
  }
  expect((await place.trusted()).env.GOOGLE_GEMINI_BASE_URL).toBe("http://127.0.0.1:9");
});

test("settings can name any variable of a trusted .env, and can turn plain ones off", async () => {
  const files = { "work/.env": "NAME=pro\nGEMINI_A=1\nGEMINI_B=2", "work/.gemini/.env/bin/python": "" };
  const withSettings = (settings) => machine({ ...files, "home/.pollux/settings.json": settings });
  const named = withSettings({ model: { name: "$NAME" }, advanced: { excludedEnvVars: ["GEMINI_A"] } });
  expect((await named.load()).settings.model.name).toBe("$NAME");
  const { settings, env } = await named.trusted();
  expect(settings.model.name).toBe("pro");
  expect(env).toEqual({ ...named.env, GEMINI_B: "2" });
  expect((await withSettings({ advanced: { ignoreLocalEnv: true } }).trusted()).env.GEMINI_B).toBeUndefined();
});
