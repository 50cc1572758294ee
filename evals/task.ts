import type { VisualizationDisplay } from "../src/charts/display.ts";

/** Text by relative path. */
export type Files = Readonly<Record<string, string>>;

export type Call = { name: string; args: Record<string, unknown> };

/** What the agent did, as far as a user could see it. */
export type Run = {
  before: Files;
  after: Files;
  /** The text after the last tool call. */
  answer: string;
  calls: Call[];
  charts: VisualizationDisplay[];
  tokens: number;
  /** Why Pollux did not exit with 0. */
  error?: string;
};

/** Something that must be true of a run. `claim` is how a report names it. */
export type Check = { claim: string; holds(run: Run): boolean | Promise<boolean> };

export type Task = {
  name: string;
  prompt: string;
  stdin?: string;
  files?: Files;
  mode?: "plan";
  /** A change to any other file fails the task. */
  mayChange?: readonly string[];
  checks: readonly Check[];
};
