import * as z from "zod";
import { settingsSchema } from "./schema.ts";

type JsonSchema = z.core.JSONSchema.JSONSchema;

export type SettingDescription = {
  /** Dotted, as `saveSetting` takes it. */
  key: string;
  type: "boolean" | "choice" | "number" | "string" | "list" | "map";
  choices?: string[];
  description: string;
  default: unknown;
};

export function settingsJsonSchema(): JsonSchema {
  return { title: "Pollux settings", ...z.toJSONSchema(settingsSchema, { io: "input" }) };
}

/** A setting that takes several types counts as that of its default. */
function typeOf(schema: JsonSchema): SettingDescription["type"] {
  if (schema.type === "array" || Array.isArray(schema.default)) return "list";
  if (schema.type === "boolean" || typeof schema.default === "boolean") return "boolean";
  if (schema.type === "integer" || schema.type === "number") return "number";
  return schema.type === "object" ? "map" : "string";
}

/** The settings of an object schema, with its sections flattened. */
export function describeProperties(schema: JsonSchema, prefix = ""): SettingDescription[] {
  return Object.entries(schema.properties ?? {}).flatMap(([name, property]) => {
    if (typeof property === "boolean") return [];
    const key = prefix + name;
    if (property.properties) return describeProperties(property, `${key}.`);
    const choices = (property.enum ?? property.examples)?.map(String);
    const type = choices ? "choice" : typeOf(property);
    return { key, type, choices, description: property.description ?? "", default: property.default };
  });
}

export function describeSettings(): SettingDescription[] {
  return describeProperties(settingsJsonSchema());
}
