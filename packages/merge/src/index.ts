export type { Conflict, Side, Strategy } from "./conflict.js";
export { diff, type DiffOptions } from "./diff.js";
export { merge, type MergeOptions, type MergeResult } from "./merge.js";
export type { Version } from "./version.js";
