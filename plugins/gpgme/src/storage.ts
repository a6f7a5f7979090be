import type { KeySet } from "@elektra/core";

/** What a mountpoint's file can hold. Of a format that is not known, the least is assumed: one line of text. */
export interface Storage {
  /** It holds any value with any metadata. */
  readonly isDump: boolean;
  readonly holdsBytes: boolean;
  readonly holdsLines: boolean;
}

const DUMPS = ["dump", "quickdump", "storage"];
const WITH_LINES = ["json", "yajl", "yaml", "yamlcpp", "toml", "xml", "xerces", "xmltool", "ni", "mini"];

export function storageOf(definition: KeySet): Storage {
  const format = definition.lookup("system:/positions/set/storage")?.text ?? "";
  const filters = Array.from(definition.below("system:/positions/set/prestorage"), (key) => key.text);
  const isDump = DUMPS.includes(format);
  return {
    isDump,
    holdsBytes: isDump || filters.includes("base64") || filters.includes("binary"),
    holdsLines: isDump || WITH_LINES.includes(format),
  };
}
