export { bytesToText, markedMetadata, textToBytes, unmark } from "./formats/c-strings.js";
export { editEntries } from "./formats/edit-entries.js";
export { type Entry, type EntryFile, entryName, type Section } from "./formats/entries.js";
export { elementIndex, type KeyTree, keyTree } from "./formats/key-tree.js";
export { LAYOUT_METADATA } from "./formats/layout-metadata.js";
export { MAX_DEPTH, MAX_FILE_BYTES, MAX_KEYS } from "./formats/limits.js";
export { type Line, splitLines } from "./formats/lines.js";
export { DIRECTORY_PREFIX, DIRECTORY_VALUE, EMPTY_MAP, isNumberType, parseBoolean } from "./formats/values.js";
