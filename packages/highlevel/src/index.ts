export type { Config, ConfigChange } from "./config.js";
export { ConfigError, type ConfigIssue } from "./config-error.js";
export type { Explanation, ValueSource } from "./explain.js";
export { type ConfigOptions, openConfig } from "./open.js";
export type { ConfigPath, Frozen, ValueAt } from "./paths.js";
export { type PublishOptions, publishSchema } from "./publish.js";
export { specificationSchema } from "./specification-schema.js";
