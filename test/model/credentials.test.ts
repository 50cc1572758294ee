import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathsFor } from "../../src/config/paths.ts";
import { missingCredentials } from "../../src/model/credentials/credentials.ts";
import { findCredentials } from "../../src/model/credentials/find.ts";
import { forgetApiKey, saveApiKey } from "../../src/model/credentials/saved-key.ts";
import { tempFolder } from "../support/files.ts";
import { KEY, rejection } from "./support.ts";

function fakeKeychain() {
  const items = new Map();
  const keychain = {
    reads: 0,
    items,
    set: async ({ name, value }) => void items.set(name, value),
    delete: async ({ name }) => items.delete(name),
    get: async ({ name }) => {
      keychain.reads++;
      return items.get(name) ?? null;
    },
  };
  return keychain;
}

function storeWith(env = {}, files = {}) {
  const home = tempFolder(files);
  return { env, paths: pathsFor(home, { HOME: home }), keychain: fakeKeychain() };
}

const VERTEX = { GOOGLE_GENAI_USE_VERTEXAI: "true" };
const PROJECT = { ...VERTEX, GOOGLE_CLOUD_PROJECT: "shop" };
const GCLOUD_FILE = ".config/gcloud/application_default_credentials.json";

describe("finding credentials", () => {
  test.each([
    [{ GEMINI_API_KEY: "a", GOOGLE_API_KEY: "b" }, undefined, { key: "a", vertex: false, source: "GEMINI_API_KEY" }],
    [{ GEMINI_API_KEY: " ", GOOGLE_API_KEY: "b" }, undefined, { key: "b", vertex: false }],
    [{ GEMINI_API_KEY: '\ufeff "a"\u200b\r\n' }, undefined, { key: "a" }],
    [{ ...VERTEX, GEMINI_API_KEY: "a", GOOGLE_API_KEY: "b" }, undefined, { key: "b", vertex: true }],
    [{ ...VERTEX, GEMINI_API_KEY: "a" }, "gemini-api-key", { key: "a", vertex: false }],
    [{ GOOGLE_API_KEY: "b" }, "vertex-ai", { key: "b", vertex: true }],
    [{ GEMINI_API_KEY: "a" }, "oauth-personal", { key: "a" }],
    [{ ...VERTEX, GOOGLE_API_KEY: "b" }, "oauth-personal", { key: "b", vertex: true }],
    [{ CLOUD_SHELL: "true", GOOGLE_CLOUD_PROJECT: "shop", GEMINI_API_KEY: "a" }, undefined, { key: "a" }],
    [{ CLOUD_SHELL: "true", GOOGLE_CLOUD_PROJECT: "shop" }, undefined, { source: "the cloud metadata server" }],
    [{}, "gateway", { type: "gateway" }],
  ])("in %j with the type %p", async (env, selectedType, expected) => {
    expect(await findCredentials({ ...storeWith(env), selectedType })).toMatchObject(expected);
  });

  test("for a project, in gcloud's file", async () => {
    const store = storeWith(PROJECT, { [GCLOUD_FILE]: {} });
    const file = join(store.paths.home, GCLOUD_FILE);
    expect(await findCredentials(store)).toMatchObject({ type: "google", project: "shop", location: "global", file });
  });

  test("gives nothing on a fresh machine, without asking the keychain", async () => {
    const store = storeWith();
    expect(await findCredentials(store)).toBeUndefined();
    expect(store.keychain.reads).toBe(0);
    expect(missingCredentials()).toMatchObject({ exitCode: 41, message: expect.stringContaining("GEMINI_API_KEY") });
  });

  test.each([
    [{ GEMINI_API_KEY: "secret\nX-Other: 1" }, "position 7"],
    [{ GEMINI_API_KEY: "secret…" }, "non-ASCII"],
    [{ GOOGLE_GENAI_USE_GCA: "true" }, "oauth-personal"],
    [VERTEX, "GOOGLE_CLOUD_PROJECT"],
    [PROJECT, "gcloud auth application-default login"],
    [{ ...PROJECT, GOOGLE_APPLICATION_CREDENTIALS: '{"private_key":"secret"}' }, "path of a file"],
    [{ ...PROJECT, GOOGLE_CLOUD_LOCATION: "host.invalid/" }, "GOOGLE_CLOUD_LOCATION"],
    [{ ...PROJECT, GOOGLE_CLOUD_PROJECT: "a/b" }, "GOOGLE_CLOUD_PROJECT"],
  ])("explains what is wrong with %j", async (env, words) => {
    const error = await rejection(findCredentials(storeWith(env)));
    expect(error).toMatchObject({ exitCode: 41 });
    expect(error.message).toContain(words);
    expect(error.message).not.toContain("secret");
  });
});

describe("a saved key", () => {
  const keyFile = (store) => join(store.paths.user, "api-key");

  test("lives in the keychain, yields to the environment and can be forgotten", async () => {
    const store = storeWith();
    await saveApiKey(` ${KEY}\n`, store);
    expect(readFileSync(keyFile(store), "utf8")).not.toContain(KEY);
    expect(await findCredentials({ ...store, env: { GEMINI_API_KEY: "other" } })).toMatchObject({ key: "other" });
    expect(store.keychain.reads).toBe(0);
    expect(await findCredentials(store)).toMatchObject({ key: KEY, source: "the keychain" });
    expect(await forgetApiKey(store)).toBe(true);
    expect(store.keychain.items.size).toBe(0);
    expect(await findCredentials(store)).toBeUndefined();
    expect(await forgetApiKey(store)).toBe(false);
  });

  test.each([
    ["fails", {}, () => Promise.reject(new Error("no libsecret"))],
    ["hangs", {}, () => new Promise(() => {})],
    ["is turned off", { POLLUX_KEYCHAIN: "off" }, async () => {}],
  ])("lives in a private file when the keychain %s", async (_name, env, set) => {
    const store = { ...storeWith(env), keychain: { set }, keychainTimeoutMs: 1 };
    expect((await saveApiKey(KEY, store)).source).toBe(keyFile(store));
    if (process.platform !== "win32") expect(statSync(keyFile(store)).mode & 0o777).toBe(0o600);
    expect(await findCredentials(store)).toMatchObject({ key: KEY });
    await forgetApiKey(store);
    expect(existsSync(keyFile(store))).toBe(false);
  });

  test("in a keychain that hangs is reported", async () => {
    const store = storeWith();
    await saveApiKey(KEY, store);
    const hung = { ...store, keychain: { get: () => new Promise(() => {}) }, keychainTimeoutMs: 1 };
    expect((await rejection(findCredentials(hung))).message).toContain("Unlock it");
  });
});
