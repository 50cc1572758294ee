import { dirname, join } from "node:path";
import { ConfigError, canonical, readEach, readText } from "./files.ts";
import { isObject, type JsonObject } from "./json.ts";
import type { Config } from "./load.ts";

export type Skill = {
  name: string;
  description: string;
  /** The instructions, without the front matter. */
  body: string;
  folder: string;
};

const FRONT_MATTER = /^\s*---[ \t]*\n([\s\S]*?)\n---[ \t]*(?:\n|$)/;
const LOOSE_FIELD = /^(name|description):(.*(?:\n[ \t]+.*)*)/gm;

/** People write `description: Use when: …`, which is not YAML but is clear enough. */
function parseFields(frontMatter: string): JsonObject {
  try {
    const fields = Bun.YAML.parse(frontMatter);
    return isObject(fields) ? fields : {};
  } catch {
    return Object.fromEntries(frontMatter.matchAll(LOOSE_FIELD).map(([, key, value]) => [key, value]));
  }
}

function oneLine(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? String(value).replace(/\s+/g, " ").trim() : "";
}

function readSkill(file: string): Skill {
  const text = readText(file) ?? "";
  const [head = "", frontMatter = ""] = FRONT_MATTER.exec(text) ?? [];
  const fields = parseFields(frontMatter);
  const name = oneLine(fields.name).replaceAll(" ", "-");
  const description = oneLine(fields.description);
  if (!name || !description) {
    throw new ConfigError(file, "a skill must start with `name:` and `description:` between two lines of ---.");
  }
  return { name, description, body: text.slice(head.length).trim(), folder: dirname(file) };
}

/** The folders that may hold `skills/`, weakest first. */
function parentsFor({ cwd, paths, trust }: Config): string[] {
  const user = [paths.gemini, join(paths.home, ".agents"), paths.user];
  if (trust !== "trusted" || canonical(cwd) === canonical(paths.home)) return user;
  return [...user, ...[".gemini", ".agents", ".pollux"].map((name) => join(cwd, name))];
}

export function loadSkills(config: Config): { skills: Skill[]; warnings: string[] } {
  const { enabled, disabled } = config.settings.skills;
  const warnings: string[] = [];
  const found = (enabled ? parentsFor(config) : []).flatMap((parent) =>
    readEach({ folder: join(parent, "skills"), pattern: "*/SKILL.md", read: readSkill, warnings }),
  );
  const byName = new Map(found.map((skill) => [skill.name, skill]));
  return { skills: [...byName.values()].filter(({ name }) => !disabled.includes(name)), warnings };
}
