export { type KeyTree, keyTree } from "./formats/key-tree.js";
export { MAX_DEPTH, MAX_FILE_BYTES } from "./formats/limits.js";
export { DIRECTORY_VALUE, EMPTY_MAP, isNumberType, parseBoolean } from "./formats/values.js";
