import { delimiter } from "node:path";
import { arrayPart, Key, type KeyName, KeySet, type Metadata } from "@elektra/core";
import { withOrigin } from "@elektra/core/plugin";
import { type Given, type Invocation, parseCommandLine, wrongUse } from "./command-line.js";
import { indexedParameters, programOf } from "./commands.js";
import type { Target } from "./declarations.js";
import { helpText, parameterName } from "./help.js";

type Variables = Readonly<Record<string, string | undefined>>;

/** The origin of what follows from the command line as a whole. */
export const COMMAND_LINE = "command line";

/**
 * The `proc:/` keys that a command line and an environment give, by the `spec:/` keys below the cascading `parent`.
 * After `--help` there is the help and no key. Throws C03200, whose `key` is a `spec:/` key if that is at fault.
 */
export function readOptions(
  spec: KeySet,
  parent: KeyName,
  input: {
    program: string;
    args: readonly string[];
    env: Readonly<Record<string, string | undefined>>;
    posixly?: boolean;
    usage?: string;
    prefix?: string;
  },
): { keys: KeySet; help: string | undefined } {
  const program = programOf(spec, parent.withNamespace("spec"));
  const invocations = parseCommandLine(program, input.args, input.posixly ?? false);
  const keys = new KeySet();
  if (invocations.some(({ wantsHelp }) => wantsHelp)) return { keys, help: helpText(invocations, input) };

  for (const [depth, invocation] of invocations.entries()) {
    const chosen = invocations[depth + 1];
    keys.append(commandKeys(invocation, chosen));
    const parameters = chosen ? undefined : assignParameters(invocation);
    for (const target of invocation.command.targets) {
      const values = fromOptions(target, invocation) ?? parameters?.get(target) ?? fromVariables(target, input.env);
      if (values) keys.append(valueKeys(target, values));
    }
  }
  return { keys, help: undefined };
}

export function procKey(name: KeyName, { value, origin }: Given, meta?: Metadata): Key {
  return withOrigin(new Key(name.withNamespace("proc"), value, meta), { file: origin });
}

/** A command's key holds the base name of its chosen sub-command's key. Those of its sub-commands start out empty. */
function commandKeys({ command }: Invocation, chosen: Invocation | undefined): Key[] {
  if (!command.key) return [];
  const choice = { value: chosen?.command.key?.name.baseName ?? "", origin: chosen?.word?.origin ?? COMMAND_LINE };
  return [
    procKey(command.key.name, choice),
    ...Array.from(command.commands.values(), ({ key }) => procKey(key.name, { value: "", origin: COMMAND_LINE })),
  ];
}

function assignParameters({ command, parameters }: Invocation): Map<Target, Given[]> {
  const indexed = indexedParameters(command);
  const missing = indexed[parameters.length];
  if (missing) throw wrongUse(`The argument <${parameterName(missing)}> is missing. --help shows the usage`);
  const assigned = new Map(indexed.map((target, index) => [target, parameters.slice(index, index + 1)]));
  const remaining = command.parameters.get("remaining");
  if (remaining && parameters.length > indexed.length) assigned.set(remaining, parameters.slice(indexed.length));
  return assigned;
}

/** Of the two forms of one option, the short one wins. */
function fromOptions(target: Target, { options }: Invocation): Given[] | undefined {
  const [form, rival] = target.options.flatMap(({ forms }) => forms.find((typed) => options.has(typed)) ?? []);
  if (form === undefined) return undefined;
  if (rival !== undefined) throw wrongUse(`The options ${form} and ${rival} set the same key. Give one of them`);
  return options.get(form);
}

function fromVariables({ variables, isArray }: Target, env: Variables): Given[] | undefined {
  const [name, rival] = variables.filter((variable) => Object.hasOwn(env, variable) && env[variable] !== undefined);
  if (name === undefined) return undefined;
  if (rival !== undefined) throw wrongUse(`The variables ${name} and ${rival} set the same key. Unset one of them`);
  const text = env[name] as string;
  return (isArray ? text.split(delimiter) : [text]).map((value) => ({ value, origin: `$${name}` }));
}

function valueKeys({ key, isArray }: Target, values: readonly Given[]): Key[] {
  const first = values[0] as Given;
  if (!isArray) return [procKey(key.name, first)];
  const array = key.name.parent();
  return [
    procKey(array, { ...first, value: "" }, { array: arrayPart(values.length - 1) }),
    ...values.map((given, index) => procKey(array.child(arrayPart(index)), given)),
  ];
}
