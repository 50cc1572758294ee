import { expect, test } from "bun:test";
import * as z from "zod";
import { mended, problemsIn } from "../../src/agent/calls/arguments.ts";

const optional = { count: z.int(), flag: z.boolean(), list: z.array(z.string()), inner: z.object({ on: z.boolean() }) };
const schema = z.object({ text: z.string(), ...z.object(optional).partial().shape });
const issuesOf = (args) => schema.safeParse(args).error.issues;

test.each([
  [
    { count: "12", flag: "False" },
    { count: 12, flag: false },
  ],
  [{ count: null, list: null }, {}],
  [
    { list: '["a","b"]', inner: '{"on":true}' },
    { list: ["a", "b"], inner: { on: true } },
  ],
  [
    { list: "[ab].ts", inner: { on: "true" } },
    { list: ["[ab].ts"], inner: { on: true } },
  ],
  [
    { count: "", flag: "1" },
    { count: "", flag: "1" },
  ],
])("%j is taken as %j", (given, meant) => {
  const args = { text: "7", ...structuredClone(given) };
  expect(mended(args, issuesOf(args))).toEqual({ text: "7", ...meant });
  expect(args).toEqual({ text: "7", ...given });
});

test("what cannot be mended is named on one line", () => {
  const args = { inner: { on: 1 } };
  expect(problemsIn(args, issuesOf(args))).toBe(
    "text is missing; inner.on is wrong (expected boolean, received number)",
  );
});
