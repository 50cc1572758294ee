/** A whole normal-mode command: `2d3w` has the count 6, the operator `d` and the name `w`. */
export type Command = { readonly count?: number; readonly operator?: string; readonly name: string };

const SHORTHANDS: Readonly<Record<string, string>> = { x: "dl", X: "dh", D: "d$", C: "c$", s: "cl", S: "cc", Y: "yy" };
const VISUAL_SHORTHANDS: Readonly<Record<string, string>> = {
  x: "d",
  s: "c",
  X: "dd",
  D: "dd",
  Y: "yy",
  C: "cc",
  S: "cc",
};
const COMMAND = /^(?<before>[1-9]\d*)?(?<operator>[dcy])?(?<after>[1-9]\d*)?(?<name>.*)$/su;
const LARGEST_COUNT = 10_000;

/** Reads the keys typed so far. Nothing, while the command is unfinished. */
export function parseCommand(keys: string, visual: boolean): Command | undefined {
  const { before, operator, after, name = "" } = COMMAND.exec(keys)?.groups ?? {};
  const count = before || after ? Math.min(Number(before ?? 1) * Number(after ?? 1), LARGEST_COUNT) : undefined;
  const shorthand = operator ? undefined : (visual ? VISUAL_SHORTHANDS : SHORTHANDS)[name];
  if (shorthand) return { count, operator: shorthand.charAt(0), name: shorthand.slice(1) };
  if (visual && operator) return { operator, name: "" };
  const needsAnotherKey = operator || visual ? /^[gfFtTria]?$/ : /^[gfFtTr]?$/;
  return needsAnotherKey.test(name) ? undefined : { count, operator, name };
}
