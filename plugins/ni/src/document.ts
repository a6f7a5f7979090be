import { KeyName } from "@elektra/core";
import type { Entry, Section } from "@elektra/core/format";

/**
 * A value, one piece of metadata, or a header. Headers are entries because one alone makes its key exist.
 * A value has its key's name; the other two have the names that `headerName` leads to.
 */
export interface NiEntry extends Entry {
  readonly kind: "value" | "meta" | "header";
  readonly indent: string;
  /** Whether the name starts with `meta:/`. */
  readonly hasPrefix: boolean;
  readonly separator: string;
  readonly valueStart: number;
  readonly isQuoted: boolean;
}

export interface NiDocument {
  readonly entries: readonly NiEntry[];
  readonly sections: readonly Section[];
}

const META = KeyName.of("meta");

/** The name of the entry for a key's header. Those of its metadata are below it. */
export function headerName(key: KeyName): KeyName {
  return META.child(key.toString());
}
