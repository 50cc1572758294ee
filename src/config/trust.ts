import { dirname, isAbsolute, join } from "node:path";
import { ConfigError, canonical, expandHome, lineage } from "./files.ts";
import { readJson } from "./json.ts";
import type { Env, Paths } from "./paths.ts";

export type Trust = "trusted" | "untrusted" | "undecided";

const TRUST_DECISIONS = ["TRUST_FOLDER", "TRUST_PARENT", "DO_NOT_TRUST"] as const;
export type TrustDecision = (typeof TRUST_DECISIONS)[number];

const TRUST_FILE = "trustedFolders.json";

type Rule = { path: string; covers: string; trust: Trust };

async function readRules(file: string, home: string): Promise<Rule[]> {
  const entries = Object.entries((await readJson(file)) ?? {});
  return entries.flatMap(([written, decision]) => {
    if (!TRUST_DECISIONS.some((known) => known === decision)) {
      throw new ConfigError(file, `the value for ${written} must be one of ${TRUST_DECISIONS.join(", ")}.`);
    }
    const expanded = expandHome(written, home);
    // A relative path would match wherever Pollux is started.
    if (!isAbsolute(expanded)) return [];
    const path = canonical(expanded);
    const covers = decision === "TRUST_PARENT" ? dirname(path) : path;
    return { path, covers, trust: decision === "DO_NOT_TRUST" ? "untrusted" : "trusted" };
  });
}

/** The rule that covers the nearest folder decides. A folder's own rule beats a child's `TRUST_PARENT`. */
function judge(rules: Rule[], folder: string): Trust {
  for (const candidate of lineage(canonical(folder))) {
    const covering = rules.filter(({ covers }) => covers === candidate);
    const rule = covering.findLast(({ path }) => path === candidate) ?? covering.at(-1);
    if (rule) return rule.trust;
  }
  return "undecided";
}

type TrustOptions = { paths: Paths; env: Env; trustAll: boolean };

/** Reads the user's decisions once, and gives a function that applies them to any folder. */
export async function loadTrust({ paths, env, trustAll }: TrustOptions): Promise<(folder: string) => Trust> {
  if (env.GEMINI_RESTRICTED_MODE === "true" || env.GEMINI_CLI_TRUST_WORKSPACE === "false") return () => "untrusted";
  if (trustAll || env.GEMINI_CLI_TRUST_WORKSPACE === "true") return () => "trusted";
  const rules = [
    ...(await readRules(env.GEMINI_CLI_TRUSTED_FOLDERS_PATH || join(paths.gemini, TRUST_FILE), paths.home)),
    ...(await readRules(join(paths.user, TRUST_FILE), paths.home)),
  ];
  return (folder) => judge(rules, folder);
}

export async function saveTrust(paths: Paths, folder: string, decision: TrustDecision): Promise<void> {
  const { editJson } = await import("./edit-json.ts");
  await editJson(join(paths.user, TRUST_FILE), [canonical(folder)], decision);
}
