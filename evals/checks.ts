import type { ChartType } from "../src/charts/display.ts";
import { inFolder } from "./folder.ts";
import type { Check, Files, Task } from "./task.ts";

const TEST_TIMEOUT_MS = 30_000;

/** Runs `bun test` on a copy of the files. The model wrote some of them, so they get no environment, and no key. */
function passes(files: Files): Promise<boolean> {
  return inFolder(files, async (cwd) => {
    const tests = Bun.spawn([process.execPath, "--no-install", "test"], {
      cwd,
      env: {},
      stdio: ["ignore", "ignore", "ignore"],
      timeout: TEST_TIMEOUT_MS,
      killSignal: "SIGKILL",
    });
    return (await tests.exited) === 0;
  });
}

/** `hidden` are further tests, which the model never sees. */
export function testsPass(hidden: Files = {}): Check {
  return { claim: "the tests pass", holds: ({ after }) => passes({ ...after, ...hidden }) };
}

export function testsCatch(bug: string, broken: Files): Check {
  return { claim: `the tests catch ${bug}`, holds: async ({ after }) => !(await passes({ ...after, ...broken })) };
}

export function fileIs(path: string, text: string): Check {
  return { claim: `${path} is exactly as expected`, holds: ({ after }) => after[path] === text };
}

export function fileMatches(path: string, pattern: RegExp): Check {
  return { claim: `${path} matches ${pattern}`, holds: ({ after }) => pattern.test(after[path] ?? "") };
}

export function noFileHas(word: string): Check {
  return {
    claim: `no file has ${word}`,
    holds: ({ after }) => Object.values(after).every((text) => !text.includes(word)),
  };
}

export function answerMatches(pattern: RegExp): Check {
  return { claim: `the answer matches ${pattern}`, holds: ({ answer }) => pattern.test(answer) };
}

export function calls(tool: string, argument: string, pattern: RegExp): Check {
  return {
    claim: `${tool} is called with ${pattern}`,
    holds: (run) => run.calls.some(({ name, args }) => name === tool && pattern.test(String(args[argument]))),
  };
}

export function neverCalls(tool: string): Check {
  return { claim: `${tool} is not called`, holds: (run) => run.calls.every(({ name }) => name !== tool) };
}

/** The last chart has this type and these series of values. The wording of labels is the model's own. */
export function charts(type: ChartType, ...series: number[][]): Check {
  return {
    claim: `a ${type} chart shows ${series.join(" and ")}`,
    holds(run) {
      const chart = run.charts.at(-1);
      const shown = chart?.series.map(({ points }) => points.map(({ value }) => value).join());
      return chart?.chartType === type && Bun.deepEquals(shown?.sort(), series.map(String).sort());
    },
  };
}

/** A task's own checks, after the one that every task has. */
export function checksOf({ mayChange = [], checks }: Task): Check[] {
  const nothingElse: Check = {
    claim: "nothing else changes",
    holds: ({ before, after }) =>
      Object.keys({ ...before, ...after }).every((path) => before[path] === after[path] || mayChange.includes(path)),
  };
  return [nothingElse, ...checks];
}
