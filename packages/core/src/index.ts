export { ConflictError, ElektraError, ErrorCode, type ErrorDetails } from "./errors.js";
export type { KeyChange } from "./keys/changes.js";
export { Key, type KeyValue } from "./keys/key.js";
export { KeySet } from "./keys/key-set.js";
export type { Metadata } from "./keys/metadata.js";
export type { Origin } from "./keys/origin.js";
export { arrayIndex, arrayPart } from "./names/array.js";
export { KeyName } from "./names/key-name.js";
export type { Namespace } from "./names/namespace.js";
