import type { KeyName } from "@elektra/core";
import { type JsonSchema, jsonSchemaOfSpec, type Specification } from "@elektra/highlevel/internal";

function comment(text: string | undefined, indent: string): string {
  return text === undefined ? "" : `${indent}/** ${text.replaceAll("*/", "*\\/").replace(/\s*\n\s*/g, " ")} */\n`;
}

function typeOf(schema: JsonSchema, indent: string): string {
  const { type, format, items, properties = {}, required = [], additionalProperties: rest } = schema;
  if (schema.enum) return schema.enum.map((choice) => JSON.stringify(choice)).join(" | ") || "never";
  if (type === "integer") return format === "bigint" ? "bigint" : "number";
  if (typeof items === "object") return items.enum ? `(${typeOf(items, indent)})[]` : `${typeOf(items, indent)}[]`;
  if (type !== "object") return String(type);

  const inner = `${indent}  `;
  const members = Object.entries(properties).map(([name, member]) => {
    const spelling = /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name);
    const mark = required.includes(name) ? "" : "?";
    return `${comment(member.description, inner)}${inner}${spelling}${mark}: ${typeOf(member, inner)};\n`;
  });
  const listed = members.length > 0 ? [`{\n${members.join("")}${indent}}`] : [];
  const open = typeof rest === "object" ? [`Record<string, ${typeOf(rest, indent)}>`] : [];
  const both = [...listed, ...open].join(" & ") || "Record<string, never>";
  return listed.length + open.length > 1 ? `(${both})` : both;
}

/** A module with the type of an application's configuration, and the schema that makes values of it. */
export function typeScriptModule(parent: KeyName, specification: Specification): string {
  const schema = jsonSchemaOfSpec(specification, "read");
  // A literal would take a member named __proto__ for the prototype.
  const literal = (name: string): string => (name === "__proto__" ? '["__proto__"]' : JSON.stringify(name));
  const rules = Object.entries(specification).map(([path, metadata]) => {
    const entries = Object.entries(metadata).map(([entry, value]) => `${literal(entry)}: ${JSON.stringify(value)}`);
    return `  ${literal(path)}: { ${entries.join(", ")} },\n`;
  });
  return [
    "// Written by kdb gen typescript. Change the specification, and run that again.\n",
    'import { specificationSchema } from "@elektra/highlevel";\n\n',
    `export const parent = ${JSON.stringify(parent.toString())};\n\n`,
    `${comment(schema.description, "")}export type Configuration = ${typeOf(schema, "")};\n\n`,
    `export const schema = specificationSchema<Configuration>({\n${rules.join("")}});\n`,
  ].join("");
}
