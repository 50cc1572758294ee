import { dirname, join } from "node:path";
import { ConfigError, canonical, readEach } from "./files.ts";
import type { JsonObject } from "./json.ts";
import type { Config } from "./load.ts";

export type Skill = {
  name: string;
  description: string;
  /** The instructions, without the front matter. */
  body: string;
  folder: string;
};

const FRONT_MATTER = /^\s*---[ \t]*\n([\s\S]*?)\n---[ \t]*(?:\n|$)/;

function parseValue(yaml: string): unknown {
  try {
    return (Bun.YAML.parse(`value:${yaml}`) as JsonObject).value;
  } catch {
    return yaml;
  }
}

/** Each field is read alone, since people write `description: Use when: …`, which is not YAML but is clear enough. */
function field(frontMatter: string, key: string): string {
  const yaml = new RegExp(`^["']?${key}["']? *:(.*(?:\\n+[ \\t].*)*)`, "m").exec(frontMatter)?.[1] ?? "";
  const value = parseValue(yaml);
  return (typeof value === "string" ? value : yaml).replace(/\s+/g, " ").trim();
}

function readSkill(file: string, text: string): Skill {
  const [head = "", frontMatter = ""] = FRONT_MATTER.exec(text) ?? [];
  const name = field(frontMatter, "name").replaceAll(" ", "-");
  const description = field(frontMatter, "description");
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
