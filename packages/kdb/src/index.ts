export { Kdb, type KdbOptions } from "./kdb.js";
export type { WatchEvent } from "./operations/watch.js";
