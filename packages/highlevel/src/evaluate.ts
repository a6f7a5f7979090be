import { arrayIndex, arrayPart, KeyName } from "@elektra/core";
import { EMPTY_MAP } from "@elektra/core/format";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Layered } from "./layers.js";
import { type Path, ROOT_PATH } from "./paths.js";
import { readingsOf } from "./readings.js";
import type { Shape } from "./shape.js";

export interface Fault {
  readonly path: Path;
  readonly message: string;
}

/** A place with more than one reading. */
interface Choice {
  count: number;
  current: number;
  /** The first reading of the right type, whose faults say more than that of a wrong type does. */
  telling?: number;
}

const MOST_GAPS = 10_000;

/** Makes the schema's input from the keys. Where the schema refuses one reading of a key, it is given the next. */
class Input {
  readonly #choices = new Map<string, Choice>();

  build(node: Layered | undefined, shape: Shape | undefined, path: Path, isRequired: boolean): unknown {
    if (!node) {
      // An object whose members all have defaults needs no key.
      if (!shape?.is("object")) return undefined;
      return isRequired || this.#choose(path, 2) === 1 ? this.#object(undefined, shape, path) : undefined;
    }
    const { winner, live } = node;
    const isArray = winner?.getMeta("array") !== undefined;
    if (live.size === 0 && winner && !isArray && path !== ROOT_PATH) {
      if (winner.value === "" && shape?.kinds.join() === "object") return this.#object(node, shape, path);
      const readings = readingsOf(winner, shape);
      return readings[this.#choose(path, readings.length)];
    }
    return (isArray || live.size > 0 ? this.#array(node, shape, path) : undefined) ?? this.#object(node, shape, path);
  }

  /** Moves each refused place on to its next reading. False if none has one. */
  advance(issues: readonly StandardSchemaV1.Issue[]): boolean {
    const refused = new Set<Choice>();
    for (const issue of issues) {
      let path = pathOf(issue);
      while (path.parts.length > 0 && !this.#choices.has(path.toString())) path = path.parent();
      const choice = this.#choices.get(path.toString());
      if (!choice) continue;
      if (!isAboutType(issue) || !path.equals(pathOf(issue))) choice.telling ??= choice.current;
      refused.add(choice);
    }
    const open = [...refused].filter(({ current, count }) => current + 1 < count);
    for (const choice of open) choice.current++;
    return open.length > 0;
  }

  /** Takes each place that is still refused back to the reading that is worth reporting. False if all are there. */
  retreat(issues: readonly StandardSchemaV1.Issue[]): boolean {
    const paths = issues.map(pathOf);
    const moved = [...this.#choices].filter(
      ([id, { current, telling = 0 }]) => current !== telling && paths.some((path) => KeyName.parse(id).contains(path)),
    );
    for (const [, choice] of moved) choice.current = choice.telling ?? 0;
    return moved.length > 0;
  }

  #choose(path: Path, count: number): number {
    if (count === 1) return 0;
    if (!this.#choices.has(path.toString())) this.#choices.set(path.toString(), { count, current: 0 });
    return this.#choices.get(path.toString())?.current ?? 0;
  }

  #array({ live }: Layered, shape: Shape | undefined, path: Path): unknown[] | undefined {
    let length = 0;
    for (const part of live.keys()) length = Math.max(length, (arrayIndex(part) ?? Infinity) + 1);
    if (length - live.size > MOST_GAPS) return undefined;
    return Array.from({ length }, (_, index) => {
      const part = arrayPart(index);
      return this.build(live.get(part), shape?.child(part), path.child(part), false);
    });
  }

  #object(node: Layered | undefined, shape: Shape | undefined, path: Path): object {
    const parts = new Set([...(node?.live.keys() ?? []), ...(shape?.members ?? [])]);
    parts.delete(EMPTY_MAP);
    const members = Array.from(parts, (part) => {
      const isRequired = shape?.isUnion === false && shape.requires(part);
      return [part, this.build(node?.live.get(part), shape?.child(part), path.child(part), isRequired)] as const;
    });
    // Unlike assignment, fromEntries makes __proto__ an ordinary member.
    return Object.fromEntries(members.filter(([, value]) => value !== undefined));
  }
}

function pathOf({ path = [] }: StandardSchemaV1.Issue): Path {
  const steps = Array.from(path, (step) => (typeof step === "object" ? step.key : step));
  return KeyName.of(
    "cascading",
    steps.map((step) => (typeof step === "number" ? arrayPart(step) : String(step))),
  );
}

/** The standard has no word for this, so these are zod's, Valibot's and ArkType's. */
function isAboutType(issue: StandardSchemaV1.Issue): boolean {
  const { code, kind } = issue as { code?: unknown; kind?: unknown };
  return code === "invalid_type" || code === "domain" || kind === "schema";
}

/** The configuration as the schema makes it, or all that the schema finds wrong. */
export async function evaluate(
  schema: StandardSchemaV1,
  shape: Shape,
  root: Layered,
): Promise<{ value?: unknown; faults: Fault[] }> {
  const input = new Input();
  const attempt = async (): Promise<StandardSchemaV1.Result<unknown>> =>
    schema["~standard"].validate(input.build(root, shape, ROOT_PATH, true));
  let result = await attempt();
  while (result.issues && input.advance(result.issues)) result = await attempt();
  if (result.issues && input.retreat(result.issues)) result = await attempt();
  if (!result.issues) return { value: result.value, faults: [] };
  return { faults: Array.from(result.issues, (issue) => ({ path: pathOf(issue), message: issue.message })) };
}
