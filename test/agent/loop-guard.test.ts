import { describe, expect, test } from "bun:test";
import { LoopGuard } from "../../src/agent/loop-guard.ts";
import { seeded } from "../support/random.ts";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const shell = (command, result = "failed") => ({ name: "run_shell_command", args: { command }, result });

/** The verdicts on a run of rounds, such as "warn at 5". */
function judgeRounds(rounds) {
  const guard = new LoopGuard();
  return rounds.flatMap((calls, index) => {
    const verdict = guard.afterCalls(calls);
    return verdict ? [`${verdict.action} at ${index + 1}`] : [];
  });
}

function judgeReply(text, guard = new LoopGuard(), chunkSize = () => 37) {
  guard.startReply();
  for (let at = 0, size = 0; at < text.length; at += size) {
    size = chunkSize();
    const verdict = guard.afterText(text.slice(at, at + size));
    if (verdict) return verdict.action;
  }
}

describe("calls", () => {
  test.each([1, 2, 3, 4, 5])("a cycle of %d is warned about, then stopped", (length) => {
    const rounds = times(length * 10, (index) => [shell(`step ${index % length}`)]);
    expect(judgeRounds(rounds)).toEqual([`warn at ${length * 5}`, `stop at ${length * 10}`]);
  });

  test("a large batch repeats like a single call", () => {
    expect(judgeRounds(times(5, () => times(20, (index) => shell(`cat ${index}`))))).toEqual(["warn at 5"]);
  });

  test("the order of arguments does not hide a loop", () => {
    const args = (index) => (index % 2 ? { a: 1, b: 2 } : { b: 2, a: 1 });
    expect(judgeRounds(times(5, (index) => [{ name: "glob", args: args(index), result: "" }]))).toEqual(["warn at 5"]);
  });

  test.each([
    ["similar calls", (index) => [shell(`touch ${index}`, "")]],
    ["polling that sees progress", (index) => [shell("status", `${index >> 2}% done`)]],
    ["the same test after each new edit", (index) => [shell(index % 2 ? "bun test" : `edit ${index}`)]],
  ])("%s may go on", (_name, round) => {
    expect(judgeRounds(times(200, round))).toEqual([]);
  });
});

describe("text", () => {
  const CHANT = "I will now check the file once more. ".repeat(60);
  const PARAGRAPH = times(30, (index) => `Thought number ${index} leads to the next.`).join(" ");

  test.each([
    ["a sentence", CHANT],
    ["a word", "no ".repeat(500)],
    ["a long paragraph", `${PARAGRAPH}\n\n`.repeat(12)],
    ["Chinese", "我现在再检查一次文件。".repeat(150)],
    ["prose after code", `\`\`\`\`md\n\`\`\`\n\`\`\`\`\n${CHANT}`],
    ["endless code", `\`\`\`\n${"print(1)\n".repeat(3000)}`],
    ["an endless rule", `| a |\n|${"-".repeat(25_000)}`],
  ])("%s on repeat is warned about, then stopped, in any chunking", (_name, text) => {
    const random = seeded(7);
    const guard = new LoopGuard();
    expect(judgeReply(text, guard, () => random.between(1, 40))).toBe("warn");
    expect(judgeReply(text, guard, () => text.length)).toBe("stop");
  });

  test.each([
    ["a table of equal rows", "| waiting | none | unknown |\n".repeat(300)],
    ["a list of equal items", "- still to be decided by the team\n".repeat(200)],
    ["code", `\`\`\`js\n${"  await step(page, options);\n".repeat(300)}\`\`\``],
    ["a matrix", "0, 0, 0, 0, 0, 0, 0, 0\n".repeat(300)],
    [
      "repetitive prose",
      times(2000, (n) => `File ${n} was checked against every rule, and nothing at all was wrong. `).join(""),
    ],
    ["a refrain", "Row, row, row your boat, gently down the stream.\n".repeat(12)],
  ])("%s may go on", (_name, text) => {
    expect(judgeReply(text)).toBeUndefined();
  });

  test("the same short reply in every round is not one long loop", () => {
    const guard = new LoopGuard();
    expect(times(100, () => judgeReply("Now for the next file in the list. ", guard)).filter(Boolean)).toEqual([]);
  });
});
