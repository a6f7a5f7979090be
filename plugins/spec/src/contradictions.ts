import { ElektraError, ErrorCode, type Key, type KeyName } from "@elektra/core";
import type { RuleNode } from "./rules.js";
import { sizeOf } from "./survey.js";

// Whether a default passes its own checks is for those checks to say.

function* reasonsOf(key: Key): Generator<string> {
  const sizes = new Map<string, number>();
  for (const name of ["array/min", "array/max", "array"]) {
    const value = key.getMeta(name);
    const size = sizeOf(value);
    if (size !== undefined) sizes.set(name, size);
    else if (value !== undefined) yield `its ${name} is ${JSON.stringify(value)}, but must be a last index such as #2`;
  }
  const [min = 0, max = Infinity] = [sizes.get("array/min"), sizes.get("array/max")];
  if (min > max) yield "its array/min is greater than its array/max";
  else if ((sizes.get("array") ?? 0) > max) yield "its array is greater than its array/max";
}

function contradiction(name: KeyName, reason: string, at: Key | undefined): ElektraError {
  const key = name.toString();
  return new ElektraError(ErrorCode.Semantic, `${key} contradicts itself: ${reason}`, {
    module: "spec",
    key,
    ...at?.origin,
  });
}

function firstKey(node: RuleNode | undefined): Key | undefined {
  return node && (node.key ?? firstKey(node.children.values().next().value));
}

/** The ways in which a specification cannot be met, whatever the keys are. */
export function contradictionsOf(root: RuleNode): ElektraError[] {
  const errors: ElektraError[] = [];
  const nodes = [root];
  for (const { name, key, children } of nodes) {
    for (const child of children.values()) nodes.push(child);
    if (key) for (const reason of reasonsOf(key)) errors.push(contradiction(name, reason, key));
    if (children.has("#") && children.has("_")) {
      const reason = "its children are specified both as elements (#) and as names (_). Use * for both";
      errors.push(contradiction(name, reason, firstKey(children.get("_"))));
    }
  }
  return errors;
}
