export type { BinaryFormat, Edit, ReadContext, TextFormat, WriteContext } from "./formats/format.js";
export { defineFormat } from "./formats/define-format.js";
export { partGlob, textGlob } from "./names/glob.js";
export { inheritMetadata, isSecret, withOrigin } from "./plugins/annotations.js";
export type {
  ExecOptions,
  ExecResult,
  Paths,
  Phase,
  PhaseContext,
  PluginContext,
  PluginUse,
  Source,
} from "./plugins/context.js";
export type { Awaitable, Capacity, Contract, HelperContract, Placement, Plugin } from "./plugins/contract.js";
export { type Check, type CheckContext, defineCheck } from "./plugins/define-check.js";
export { defineFilter, type Filter } from "./plugins/define-filter.js";
export { definePlugin } from "./plugins/define-plugin.js";
export { keyError } from "./plugins/key-error.js";
export type { Settings } from "./plugins/settings.js";
export { decodeValues, encodeValues, type Spellings, type ValueCode } from "./plugins/value-codes.js";
