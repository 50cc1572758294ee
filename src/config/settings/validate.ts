import * as z from "zod";
import { isObject, type JsonObject } from "../json.ts";
import { RESTRICTIONS, settingsSchema } from "./schema.ts";

type Schema = z.core.$ZodType;
type Fault = { key: string; problem: string; restricts: boolean };
type Findings = { ignored: string[]; faults: Fault[] };
type Place = { keys: string[]; restricts: boolean };

function unwrap(schema: Schema): Schema {
  // Its `unwrap` would build the schema anew each time.
  if (schema instanceof z.ZodLazy) return unwrap(schema._zod.innerType);
  const isWrapper =
    schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault || schema instanceof z.ZodOptional;
  return isWrapper ? unwrap(schema.unwrap()) : schema;
}

function schemaOfMember(schema: Schema, key: string): Schema | undefined {
  if (schema instanceof z.ZodArray) return schema.element;
  if (schema instanceof z.ZodRecord) return schema.valueType;
  return schema instanceof z.ZodObject && Object.hasOwn(schema.shape, key) ? schema.shape[key] : undefined;
}

function validMembers(schema: Schema, value: object, place: Place, findings: Findings): [string, unknown][] {
  return Object.entries(value).flatMap(([key, member]) => {
    const keys = [...place.keys, key];
    const memberSchema = schemaOfMember(schema, key);
    if (!memberSchema && key !== "$schema") findings.ignored.push(keys.join("."));
    if (!memberSchema || member === null || member === undefined) return [];
    const restricts = place.restricts || RESTRICTIONS.has(memberSchema);
    const kept = keepValid(unwrap(memberSchema), member, { keys, restricts }, findings);
    return kept === undefined ? [] : [[key, kept]];
  });
}

function withValidMembers(schema: Schema, value: unknown, place: Place, findings: Findings): unknown {
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    return validMembers(schema, value, place, findings).map(([, item]) => item);
  }
  if ((schema instanceof z.ZodObject || schema instanceof z.ZodRecord) && isObject(value)) {
    return Object.fromEntries(validMembers(schema, value, place, findings));
  }
  return value;
}

/** Works from the leaves up, so that a fault costs the smallest value that holds it. */
function keepValid(schema: Schema, value: unknown, place: Place, findings: Findings): unknown {
  const kept = withValidMembers(schema, value, place, findings);
  const { data, error } = z.safeParse(schema, kept, { jitless: true });
  const issue = error?.issues[0];
  // A parsed section has its defaults filled in, which would hide the layers below.
  if (!issue) return isObject(kept) ? kept : data;
  const key = place.keys.join(".");
  const problem = `${[key, ...issue.path].join(".")} is wrong (${issue.message.replace("Invalid input: ", "")})`;
  findings.faults.push({ key, problem, restricts: place.restricts });
  return undefined;
}

/** The values that Pollux knows and that are right, with no defaults filled in, and what was left out. */
export function validate(values: JsonObject): Findings & { values: JsonObject } {
  const findings: Findings = { ignored: [], faults: [] };
  const members = validMembers(settingsSchema, values, { keys: [], restricts: false }, findings);
  return { ...findings, values: Object.fromEntries(members) };
}
