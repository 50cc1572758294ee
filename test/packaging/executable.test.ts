import { describe, expect, test } from "bun:test";
import { chownSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inOrder, say } from "../support/api.ts";
import { put, tempFolder } from "../support/files.ts";
import { binary, setUp } from "../support/pollux.ts";
import { Pty } from "../support/terminal.ts";
import { BOOBY_TRAPPED, expectWholeTurn, lacks, openScreen, pathWith } from "./support.ts";

const isWindows = process.platform === "win32";
const NOBODY = 65534;

test.skipIf(isWindows)("a whole turn runs on the screen with no Bun, Node or ripgrep on PATH", () =>
  expectWholeTurn([binary()], { PATH: pathWith("sh", "bash") }),
);

test("a headless answer ignores the folder's bunfig.toml and .env", async () => {
  const { run } = setUp({ script: inOrder(say("Hello.")), files: BOOBY_TRAPPED });
  expect(await run(["-m", "flash", "-p", "hi"])).toMatchObject({ stdout: "Hello.\n", code: 0 });
});

test("tree-sitter's grammars are left out", () => {
  expect(readFileSync(binary()).includes("tree_sitter_typescript")).toBe(false);
});

async function openAndQuit(place, command = [binary()]) {
  expect(await (await openScreen(command, place)).quit()).toBe(0);
}

const cacheOf = ({ home }) => join(home, ".pollux/cache/opentui");

describe.skipIf(process.platform !== "linux")("the library in the temp folder", () => {
  async function afterOneLaunch() {
    const temp = tempFolder();
    const place = setUp({ env: { TMPDIR: temp } });
    await openAndQuit(place);
    const library = join(temp, readdirSync(temp)[0]);
    return { temp, place, library, spoil: () => writeFileSync(library, Buffer.alloc(statSync(library).size)) };
  }

  test("is one file however many launches race for it, and the cache stays unused", async () => {
    const temp = tempFolder();
    const place = setUp({ env: { TMPDIR: temp } });
    await Promise.all([1, 2, 3].map(() => openAndQuit(place)));
    await openAndQuit(place);
    expect(readdirSync(temp)).toHaveLength(1);
    expect(existsSync(cacheOf(place))).toBe(false);
  });

  test("gives way to a copy in the cache when it is damaged, and older copies go", async () => {
    const { place, spoil } = await afterOneLaunch();
    spoil();
    put(cacheOf(place), { "libopentui-older.so": "" });
    await openAndQuit(place);
    const [copy, ...others] = readdirSync(cacheOf(place));
    expect(copy).not.toBe("libopentui-older.so");
    expect(others).toEqual([]);

    const { ino } = statSync(join(cacheOf(place), copy));
    await openAndQuit(place);
    expect(statSync(join(cacheOf(place), copy)).ino).toBe(ino);
  });

  test("does not pile up when its name is taken", async () => {
    const { temp, place, library } = await afterOneLaunch();
    rmSync(library);
    mkdirSync(library);
    const screen = await openScreen([binary()], place);
    await screen.until(() => readdirSync(temp).length === 1);
    expect(await screen.quit()).toBe(0);
  });

  // Only root can make a file that is someone else's. Had it been loaded, it would have failed and filled the cache.
  test.skipIf(process.getuid?.() !== 0)("is not loaded when another user put it there", async () => {
    const { place, library, spoil } = await afterOneLaunch();
    spoil();
    chownSync(library, NOBODY, NOBODY);
    await openAndQuit(place);
    expect(existsSync(cacheOf(place))).toBe(false);
  });
});

const BUBBLEWRAP = ["bwrap", "--unshare-user", "--uid", "0", "--cap-add", "ALL", "--dev-bind", "/", "/"];

/** The command that runs `program` with a real file system of its own, mounted with `options`, on each folder. */
function withMounts(options, folders, ...program) {
  const mounts = folders.map((folder) => `mount -t tmpfs -o ${options} tmpfs '${folder}' && `).join("");
  return [...BUBBLEWRAP, "sh", "-c", `${mounts} exec "$@"`, "sh", ...program];
}

const canMount = !lacks("bwrap") && Bun.spawnSync(withMounts("noexec", ["/tmp"], "true")).success;

describe.skipIf(!canMount)("a temp folder", () => {
  test.each([
    ["noexec", "noexec"],
    ["full", "size=4k"],
    ["read-only", "ro"],
  ])("that is %s does not stop a turn", async (_name, options) => {
    const temp = tempFolder();
    await expectWholeTurn(withMounts(options, [temp], binary()), { TMPDIR: temp });
  });

  test("that is noexec does not stop a replay", async () => {
    const temp = tempFolder();
    const place = setUp({ env: { TMPDIR: temp } });
    await openAndQuit(place, [binary(), "--record-frames", "frames"]);
    const screen = new Pty(withMounts("noexec", [temp], binary(), "replay", "frames"), place);
    await screen.until(/frame 1\b/i);
    expect(readdirSync(cacheOf(place))).toHaveLength(1);
  });

  test("and a home that are both noexec get a message that names them", async () => {
    const temp = tempFolder();
    const place = setUp({ env: { TMPDIR: temp } });
    const screen = new Pty(withMounts("noexec", [temp, place.home], binary()), place);
    expect(await screen.exited()).toBe(1);
    expect(screen.output).toContain(`could not be loaded from ${temp} or ${cacheOf(place)}`);
    expect(screen.output).toContain("Point TMPDIR at");
  });
});
