import { expect, test } from "bun:test";
import { createCatalog } from "../../src/model/catalog.ts";

test.each([
  ["pro", "gemini-3.1-pro-preview-customtools", 1_048_576, true],
  ["gemini-3-flash", "gemini-3.8-flash", 1_048_576, true],
  ["flash-lite", "gemini-3.5-flash-lite", 1_048_576, true],
  ["gemini-2.5-pro", "gemini-2.5-pro", 1_048_576, false],
  ["gemma-4-31b-it", "gemma-4-31b-it", 256_000, false],
  ["gemini-12-ultra", "gemini-12-ultra", 1_048_576, true],
  ["constructor", "constructor", 1_048_576, false],
])("%s is %s", (given, name, contextLimit, nestsMedia) => {
  expect(createCatalog().lookUp(given)).toMatchObject({ name, contextLimit, nestsMedia });
});

test("settings change a model by its alias, and keep the rest of its entry", () => {
  const catalog = createCatalog({ flash: { aliases: ["quick"], thinkingBudget: 100 } });
  expect(catalog.lookUp("quick")).toMatchObject({
    name: "gemini-3.8-flash",
    aliases: expect.arrayContaining(["flash"]),
  });
  expect(catalog.lookUp("quick").thinking).toEqual({ thinkingBudget: 100 });
});

test("settings add a model, which may take over an alias and so a place in routing", () => {
  const catalog = createCatalog({ tuned: { aliases: ["pro"], contextLimit: 32_000 } });
  expect(catalog.tiers("auto").pro).toBe("tuned");
  expect(catalog.list().filter(({ aliases }) => aliases.includes("pro"))).toMatchObject([
    { name: "tuned", contextLimit: 32_000 },
  ]);
});
