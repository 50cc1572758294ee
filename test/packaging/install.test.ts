import { describe, expect, test } from "bun:test";
import { chmodSync, readdirSync, readFileSync, rmSync, truncateSync } from "node:fs";
import { basename, join } from "node:path";
import { afterTest } from "../support/cleanup.ts";
import { put, tempFolder } from "../support/files.ts";
import { PROJECT_ROOT } from "../support/pollux.ts";
import { lacks, pathWith, run, standInRelease } from "./support.ts";

const TOOLS = ["sh", "tar", "gzip", "grep", "mkdir", "mktemp", "mv", "rm", "rmdir", "dirname"];
const ARCHIVE = "pollux-linux-x64.tar.gz";

/** A release on a loopback server, and a machine with an empty home that says it is `system` on `processor`. */
async function setUp({ system = "Linux", processor = "x86_64", libc = "libc.so.6", rosetta = 0, ...options } = {}) {
  const { tools = ["curl", "sha256sum", "shasum"], script, answer } = options;
  const folder = tempFolder();
  const serve = async (name) => {
    const file = Bun.file(join(folder, name));
    return (await file.exists()) ? new Response(file) : new Response("", { status: 404 });
  };
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: ({ url }) => answer?.(basename(url)) ?? serve(basename(url)),
  });
  afterTest(() => void server.stop(true));
  await standInRelease({ folder, script, repository: `${server.url}owner/pollux` });

  const PATH = pathWith(...TOOLS, ...tools);
  const fakes = {
    uname: `if [ $1 = -s ]; then echo ${system}; else echo ${processor}; fi`,
    ldd: `echo ${libc}`,
    sysctl: `echo ${rosetta}`,
  };
  for (const [name, body] of Object.entries(fakes)) {
    put(PATH, { [name]: `#!/bin/sh\n${body}\n` });
    chmodSync(join(PATH, name), 0o755);
  }

  const home = tempFolder();
  const env = { PATH, HOME: home, TMPDIR: home };
  return {
    folder,
    home,
    env,
    url: server.url.href,
    install: (extra, from = folder) =>
      run(["sh"], { env: { ...env, ...extra }, stdin: Bun.file(join(from, "install.sh")) }),
    leftInHome: () => readdirSync(home, { recursive: true }).sort(),
  };
}

describe.skipIf(process.platform === "win32" || lacks("curl", "tar"))("install.sh", () => {
  test.each([
    ["linux-x64", {}],
    ["linux-arm64", { processor: "aarch64" }],
    ["linux-x64-musl", { libc: "/lib/ld-musl-x86_64.so.1" }],
    ["linux-arm64-musl", { processor: "aarch64", libc: "/lib/ld-musl-aarch64.so.1" }],
    ["darwin-x64", { system: "Darwin" }],
    ["darwin-arm64", { system: "Darwin", processor: "arm64" }],
    ["darwin-arm64", { system: "Darwin", rosetta: 1 }],
  ])("installs %s on %j", async (target, machine) => {
    const { install, home, leftInHome } = await setUp(machine);
    expect(await install()).toMatchObject({ stdout: expect.stringContaining("to your PATH"), stderr: "", code: 0 });
    expect(leftInHome()).toEqual([".local", ".local/bin", ".local/bin/pollux"]);
    expect((await run([join(home, ".local/bin/pollux")])).stdout).toBe(`${target}\n`);
  });

  test.skipIf(lacks("wget", "shasum"))("makes do with wget and shasum", async () => {
    const { install } = await setUp({ tools: ["wget", "shasum"] });
    expect(await install()).toMatchObject({ stderr: "", code: 0 });
  });

  test("the checkout's copy needs an address, and takes any folder", async () => {
    const { install, url, home, leftInHome } = await setUp();
    expect((await install({}, PROJECT_ROOT)).stderr).toContain("belongs to no release");
    await install({ POLLUX_DOWNLOAD_URL: url, POLLUX_INSTALL_DIR: `${home}/my tools/` }, PROJECT_ROOT);
    expect(leftInHome()).toEqual(["my tools", "my tools/pollux"]);
  });

  test.each([
    ["a corrupted download", {}, (folder) => truncateSync(join(folder, ARCHIVE), 100), "does not match its checksum"],
    ["an archive with no checksum", {}, (folder) => put(folder, { SHA256SUMS: "" }), "does not match its checksum"],
    ["a missing archive", {}, (folder) => rmSync(join(folder, ARCHIVE)), `${ARCHIVE} could not be downloaded`],
    ["an executable that cannot start", { script: () => "exit 127" }, null, "does not run here"],
    ["no downloader", { tools: ["sha256sum"] }, null, "needs curl or wget"],
    ["no checksum program", { tools: ["curl"] }, null, "needs sha256sum or shasum"],
    ["another processor", { processor: "riscv64" }, null, "no build for riscv64"],
    ["another system", { system: "FreeBSD" }, null, "no build for FreeBSD"],
    ["Windows", { system: "MINGW64_NT-10.0" }, null, "use Scoop"],
  ])("%s is named, and leaves nothing behind", async (_name, options, spoil, message) => {
    const { install, folder, leftInHome } = await setUp(options);
    spoil?.(folder);
    expect(await install()).toMatchObject({ stderr: expect.stringContaining(message), code: 1 });
    expect(leftInHome()).toEqual([]);
  });

  test("an upgrade replaces the old executable only if it succeeds", async () => {
    let isBroken = true;
    const { install, home } = await setUp({ answer: (name) => (isBroken ? new Response(name) : undefined) });
    const installed = () => readFileSync(join(home, "pollux"), "utf8");
    put(home, { pollux: "old" });
    await install({ POLLUX_INSTALL_DIR: home });
    expect(installed()).toBe("old");
    isBroken = false;
    await install({ POLLUX_INSTALL_DIR: home });
    expect(installed()).toContain("linux-x64");
  });

  test("an interruption leaves nothing behind", async () => {
    const { promise: asked, resolve } = Promise.withResolvers();
    const answer = (name) => (name === ARCHIVE ? new Promise(resolve) : undefined);
    const { folder, env, leftInHome } = await setUp({ answer });
    const child = Bun.spawn(["sh", join(folder, "install.sh")], { env, detached: true, stderr: "ignore" });
    await asked;
    process.kill(-child.pid, "SIGTERM");
    expect(await child.exited).toBe(1);
    expect(leftInHome()).toEqual([]);
  });
});
