import json from "@elektra/plugin-json";
import { BUNDLED_PLUGINS } from "./bundled.js";
import { command } from "./commands/get.js";
import { type ImportModule, start } from "./start.js";

/** `kdb get` alone, which scripts call most. Its chunk leaves out all that only other commands need. */
export function main(importModule: ImportModule): void {
  BUNDLED_PLUGINS.set("json", () => ({ default: json }));
  start(importModule, () => command);
}
