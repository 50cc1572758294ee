import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { loadSkills } from "../../src/config/skills.ts";
import { createActivateSkill } from "../../src/tools/activate-skill.ts";
import { runTool, toolContext } from "../support/tools.ts";
import { machine, SAVED_FORMS } from "./support.ts";

const skill = (name, description = "Helps") => `---\nname: ${name}\ndescription: ${description}\n---\n\nDo it.\n`;
const skillsOf = async (files) => loadSkills(await machine(files).load());

test.each(SAVED_FORMS)("a skill in %s is read", async (_, save) => {
  const { skills } = await skillsOf({ "home/.gemini/skills/x/SKILL.md": save(skill("pdf", ">\n  Résumé\n  files")) });
  expect(skills).toMatchObject([{ name: "pdf", description: "Résumé files", body: "Do it." }]);
});

test("a description with a colon is read, and a skill without front matter is named", async () => {
  const { skills, warnings } = await skillsOf({
    "home/.agents/skills/a/SKILL.md": skill('"a"', "Use when: asked"),
    "home/.agents/skills/b/SKILL.md": "Just text",
  });
  expect(skills).toMatchObject([{ name: "a", description: "Use when: asked" }]);
  expect(warnings).toEqual([expect.stringContaining("SKILL.md: a skill must start with")]);
});

test("a trusted project's skill wins, linked folders count, and settings turn skills off", async () => {
  const { load, trusted, at } = machine({
    "home/.gemini/skills/a/SKILL.md": skill("a", "user"),
    "home/.gemini/skills/off/SKILL.md": skill("off"),
    "home/.gemini/settings.json": { skills: { disabled: ["off"] } },
    "work/.agents/skills/a/SKILL.md": skill("a", "project"),
    "dotfiles/SKILL.md": skill("b", "linked"),
  });
  symlinkSync(at("dotfiles"), at("home/.gemini/skills/b"));
  const descriptions = (config) => loadSkills(config).skills.map(({ description }) => description);
  expect(descriptions(await trusted())).toEqual(["project", "linked"]);
  const config = await load();
  expect(descriptions(config)).toEqual(["user", "linked"]);
  config.settings.skills.enabled = false;
  expect(descriptions(config)).toEqual([]);
});

test("activating a skill gives its body and files and opens its folder", async () => {
  const { skills } = await skillsOf({
    "home/.pollux/skills/pdf/SKILL.md": skill("pdf", "Fills forms"),
    "home/.pollux/skills/pdf/fill.py": "",
    "home/.pollux/skills/pdf/node_modules/big.js": "",
  });
  const tool = createActivateSkill(skills);
  const context = toolContext();
  expect(tool.description).toContain("- pdf: Fills forms");
  expect(context.workspace.contains(skills[0].folder)).toBe(false);
  const { output } = await runTool(tool, { name: "pdf" }, context);
  expect(output).toContain("Do it.");
  expect(output).toEndWith("SKILL.md\nfill.py");
  expect(context.workspace.contains(skills[0].folder)).toBe(true);
});
