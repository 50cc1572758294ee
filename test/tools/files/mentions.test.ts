import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../../src/config/errors.ts";
import { attachMentions, attachPath } from "../../../src/tools/files/mentions.ts";
import { tempFolder } from "../../support/files.ts";
import { PNG, project } from "./support.ts";

const FILES = { "a.ts": "A", "my notes.md": "N", "app/(shop)/[id].ts": "I", "shot.png": PNG };
const textOf = (parts) => parts.map((part) => part.text).join("");

test.each([
  ["see @a.ts, then @./a.ts.", ["a.ts"]],
  ["(is it @a.ts?)", ["a.ts"]],
  ["@a.ts:12-14, please", ["a.ts"]],
  ["import x from '@/components/x' // ask @example.com", []],
  ["@a.ts's type", ["a.ts"]],
  ["@a.ts,@shot.png", ["a.ts", "shot.png"]],
  ['@my\\ notes.md or @"my notes.md"', ["my notes.md"]],
  ["@app/(shop)/[id].ts!", ["app/(shop)/[id].ts"]],
  ["look in @app/.", ["app/(shop)/[id].ts"]],
  ["me@a.ts @ @... @Override @app.route('/') @pytest.fixture @types/node @scope/pkg/x.js", []],
  ["`@a.ts`\n```\n@a.ts\n```", []],
])("%j attaches %j", async (text, attached) => {
  const { workspace, at } = project(FILES);
  const { seen, problems } = await attachMentions(text, workspace);
  expect([seen.map(({ path }) => path), problems]).toEqual([attached.map(at), []]);
});

test("text goes under its name, once, and an image as itself", async () => {
  const { parts } = await attachMentions("@a.ts @a.ts @shot.png", project(FILES).workspace);
  expect(parts).toHaveLength(3);
  expect(parts[0]).toEqual({ text: "\n--- a.ts ---\nA\n" });
  expect(parts[2]).toEqual({ inlineData: { mimeType: "image/png", data: PNG.toString("base64") } });
});

test.each([
  ["@gone.txt.", "does not exist"],
  ["@app/gone", "does not exist"],
  ["@../x", "outside the workspace"],
  ["@.env", "secrets"],
  ["@hidden", "ignored by .geminiignore"],
  ["@bin", "binary"],
])("%s is a problem", async (text, cause) => {
  const { workspace } = project({ ...FILES, ".env": "K", hidden: "", ".geminiignore": "hidden", bin: "a\0\0b" });
  expect(await attachMentions(text, workspace)).toEqual({
    parts: [],
    seen: [],
    problems: [expect.stringContaining(cause)],
  });
});

test("a folder brings its text files, and nothing ignored, secret or linked", async () => {
  const files = project({
    "d/a": "shown",
    "d/e/b": "deep",
    "d/.env": "hush",
    "d/x.log": "hush",
    ".gitignore": "*.log",
  });
  symlinkSync(join(tempFolder({ outside: "hush" }), "outside"), files.at("d/link"));
  const text = textOf((await attachPath("d", files.workspace)).parts);
  expect(text).toMatch(/shown.*deep.*Not attached from this folder: d\/.env/s);
  expect(text).not.toContain("hush");
  await expect(attachPath("gone", files.workspace)).rejects.toBeInstanceOf(UserError);
});

test("a prompt's attachments are bounded, and say what is missing", async () => {
  const many = Array.from({ length: 120 }, (_, index) => [`d/${index}`, `${"x".repeat(99)}\n`.repeat(100)]);
  const { workspace } = project({ ...Object.fromEntries(many), last: "x" });
  const { parts, problems } = await attachMentions("@d @last", workspace);
  expect(textOf(parts).length).toBeLessThan(320_000);
  expect(textOf(parts)).toContain("every file after the first 100");
  expect(problems).toEqual([expect.stringContaining("does not fit")]);
});

test("an attached file counts as read", async () => {
  const files = project(FILES);
  await attachMentions("@a.ts", files.workspace);
  files.put({ "a.ts": "B" });
  await expect(files.write("a.ts", "C")).rejects.toThrow("changed since you read it");
});
