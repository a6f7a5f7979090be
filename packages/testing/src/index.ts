export { type MemoryFile, memoryFile, type MemoryFileOptions } from "./memory-file.js";
export { type BackendMount, type FileMount, type Scratch, scratchDatabase, type ScratchOptions } from "./scratch.js";
export { backendSuite, type BackendSuiteOptions } from "./suites/backend.js";
export { type CheckCase, checkSuite, type CheckSuiteOptions } from "./suites/check.js";
export { filterSuite, type FilterSuiteOptions } from "./suites/filter.js";
export { formatSuite, type FormatSuiteOptions } from "./suites/format.js";
export { type ContractTest, pluginSuite, type SuiteOptions } from "./suites/plugin.js";
export { resolverSuite } from "./suites/resolver.js";
export { valuesOf } from "./values.js";
