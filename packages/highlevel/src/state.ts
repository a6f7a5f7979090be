import type { ElektraError, KeyName, KeySet } from "@elektra/core";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { ConfigError, type ConfigIssue, issueOf } from "./config-error.js";
import { evaluate } from "./evaluate.js";
import { type Layered, layersOf, sourceKey } from "./layers.js";
import { pathOf, pathText } from "./paths.js";
import type { Secrecy } from "./secrecy.js";
import type { Shape } from "./shape.js";
import { freeze } from "./snapshot.js";

/** A valid configuration, and the keys that it was made from. */
export interface State {
  readonly value: unknown;
  readonly root: Layered;
}

export interface Application {
  readonly parent: KeyName;
  readonly schema: StandardSchemaV1;
  readonly shape: Shape;
  readonly secrecy: Secrecy;
  readonly overridden: KeySet;
  readonly warn: (warning: ElektraError) => void;
}

/**
 * Throws one error for all that the schema and the specification find wrong. `faults` are the specification's; those of
 * keys that do not count are only warnings.
 */
export async function stateOf(
  keys: KeySet,
  faults: readonly ElektraError[],
  { parent, schema, shape, secrecy, warn }: Application,
): Promise<State> {
  const root = layersOf(keys, parent);
  const result = await evaluate(schema, shape, root);
  const issues: ConfigIssue[] = result.faults.map((fault) =>
    issueOf(
      fault,
      fault.path.parts.length > 0 ? sourceKey(root, fault.path) : undefined,
      secrecy.textsAt(fault.path, root),
    ),
  );
  const refused = new Set(issues.map(({ path }) => path));
  for (const fault of faults) {
    const path = pathOf(fault, parent);
    const source = path && sourceKey(root, path);
    if (!path || (fault.key !== source?.name.toString() && !fault.key?.startsWith("/"))) warn(fault);
    else if (!refused.has(pathText(path))) {
      const message = fault.message.replace(/\n {2}at .*/, "").replaceAll("\n  ", "; ");
      issues.push(issueOf({ path, message }, source, []));
    }
  }
  if (issues.length > 0) throw new ConfigError(parent, issues);
  return {
    root,
    value: freeze(
      result.value,
      secrecy.hasRules || root.hasSecrets ? (path): boolean => secrecy.covers(path, root) : undefined,
    ),
  };
}
