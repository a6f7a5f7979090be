export { Kdb, type KdbOptions, type SetOptions } from "./kdb.js";
export type { WatchEvent } from "./operations/watch.js";
