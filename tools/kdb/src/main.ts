import { dispatch } from "./dispatch.js";
import { type ImportModule, start } from "./start.js";

export function main(importModule: ImportModule): void {
  start(importModule, dispatch);
}
