export type { JsonSchema } from "./json-schema.js";
export { jsonSchemaOfSpec, type Specification } from "./spec-to-json-schema.js";
