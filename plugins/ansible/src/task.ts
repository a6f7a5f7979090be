import type { Key, Namespace } from "@elektra/core";
import { MAX_DEPTH } from "@elektra/core/format";
import { scalar, verbatim } from "./scalars.js";
import { addBranch, treeOf } from "./tree.js";

export type Refuse = (key: Key, reason: string) => never;

const VARIABLE = "elektra/export/variable";

const isRemoved = (key: Key): boolean => key.getMeta("elektra/removed") !== undefined;

function assertExportable(key: Key, refuse: Refuse): void {
  const { name, value } = key;
  if (name.namespace === "cascading") {
    refuse(key, "has no namespace in which a playbook could set it. Export a name in one, such as user:/");
  }
  const meta = isRemoved(key) ? [] : key.metaEntries();
  if (name.parts.length > MAX_DEPTH || meta.some(([entry]) => entry.split("/").length > MAX_DEPTH)) {
    refuse(key, `is more than ${MAX_DEPTH} levels deep`);
  }
  if (isRemoved(key)) return;
  if (typeof value !== "string" && !(value === null && key.getMeta(VARIABLE) !== undefined))
    refuse(key, `${value ? "holds bytes" : "is null"}, but a playbook sets only text`);
  if ([name.toString(), key.text, ...meta.flat()].some((text) => /[\ud800-\udfff]/u.test(text))) {
    refuse(key, "holds text that is not Unicode, which a playbook cannot");
  }
  if (!/^[a-z_]\w*(?:\.\w+)*$/i.test(key.getMeta(VARIABLE) ?? "none")) {
    refuse(key, `has metadata ${VARIABLE} that is not the name of a variable. Use letters, digits and _`);
  }
}

/** A value that could end a template's string, or come out of it as another type, is added to `defaults` instead. */
function valueOf(key: Key, defaults: string[]): string {
  const { text } = key;
  const variable = key.getMeta(VARIABLE);
  if (variable === undefined) return verbatim(text);
  if (key.value === null) return scalar(`{{ ${variable} | string }}`);
  if (/^[\w ./:@+-]*$/.test(text) && !/^(?:True|False|None)$/.test(text)) {
    return scalar(`{{ ${variable} | default('${text}') }}`);
  }
  return scalar(`{{ ${variable} | default(elektra_default_${defaults.push(text)}) | string }}`);
}

/** Adds the lines of one task, which sets and removes the sorted `keys`. */
export function addTask(lines: string[], title: string, keys: readonly Key[], margin: string, refuse: Refuse): void {
  const defaults: string[] = [];
  const describe = (key: Key, indent: string): void => {
    lines.push(isRemoved(key) ? `${indent}- remove: true` : `${indent}- value: ${valueOf(key, defaults)}`);
    if (isRemoved(key) || key.metaEntries().length === 0) return;
    lines.push(`${indent}- meta:`);
    addBranch(lines, treeOf(key.meta), `${indent}    `, ({ text }, inner) => {
      lines.push(`${inner}- value: ${verbatim(text)}`);
    });
  };

  for (const key of keys) assertExportable(key, refuse);
  lines.push(`${margin}- name: ${scalar(title)}`, `${margin}  elektra:`, `${margin}    keys:`);
  for (const namespace of new Set<Namespace>(keys.map(({ name }) => name.namespace))) {
    lines.push(`${margin}      - ${namespace}:`);
    addBranch(lines, treeOf(keys.filter(({ name }) => name.namespace === namespace)), `${margin}          `, describe);
  }
  if (defaults.length > 0) lines.push(`${margin}  vars:`);
  for (const [at, text] of defaults.entries()) lines.push(`${margin}    elektra_default_${at + 1}: ${verbatim(text)}`);
}
