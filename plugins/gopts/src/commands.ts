import type { Key, KeyName, KeySet } from "@elektra/core";
import { faultySpec, type Option, type Target, targetOf } from "./declarations.js";

/** The program itself, or one of its sub-commands. */
export interface Command {
  /** Undefined in a program that has no sub-commands. */
  readonly key: Key | undefined;
  readonly targets: Target[];
  /** By each of their forms. */
  readonly options: Map<string, Option>;
  readonly parameters: Map<number | "remaining", Target>;
  /** By the word that chooses them. */
  readonly commands: Map<string, Command & { readonly key: Key }>;
}

function commandOf<K extends Key | undefined>(key: K): Command & { readonly key: K } {
  return { key, targets: [], options: new Map(), parameters: new Map(), commands: new Map() };
}

/** The command line that the keys at and below `root` describe. Throws if they contradict each other. */
export function programOf(spec: KeySet, root: KeyName): Command {
  const rootKey = spec.lookup(root);
  const word = rootKey?.getMeta("command");
  if (rootKey && word) throw faultySpec(rootKey, "stands for the program itself, so its command must be empty");
  const program = commandOf(word === undefined ? undefined : rootKey);
  const commands = new Map<string, Command>([[root.toString(), program]]);
  const variables = new Map<string, Key>();

  const ownerOf = (key: Key, name: KeyName): Command => {
    const owner = program.key && !root.equals(name) ? commands.get(name.parent().toString()) : program;
    if (owner) return owner;
    throw faultySpec(key, `belongs to no command. Give ${name.parent().toString()} the metadata command, or move it`);
  };

  for (const key of spec.below(root)) {
    const isCommand = key.getMeta("command") !== undefined && !key.name.equals(root);
    if (isCommand) commands.set(key.name.toString(), addCommand(ownerOf(key, key.name), key, root));
    const target = targetOf(key);
    if (!target) continue;
    const name = target.isArray ? key.name.parent() : key.name;
    if (name.parts.slice(root.parts.length).some((part) => part === "#" || part === "_"))
      throw faultySpec(key, "has a wildcard, so a value would have no one key to go to. Only the last part may be #");
    if (program.key && commands.has(name.toString()))
      throw faultySpec(key, "would overwrite the name of the chosen command. Move opt, env and args to a key below it");
    addTarget(ownerOf(key, name), target);
    for (const variable of target.variables) {
      assertUnused(key, `the variable ${variable}`, variables.get(variable));
      variables.set(variable, key);
    }
  }
  for (const command of commands.values()) assertNoGap(command);
  return program;
}

function addCommand(owner: Command, key: Key, root: KeyName): Command {
  const word = key.getMeta("command") ?? "";
  if (!owner.key) throw faultySpec(key, `is a command, so ${root.toString()} needs the empty metadata command`);
  if (word === "") throw faultySpec(key, "has an empty command. Give the word that chooses it");
  assertUnused(key, `the command ${word}`, owner.commands.get(word)?.key);
  const command = commandOf(key);
  owner.commands.set(word, command);
  return command;
}

function addTarget({ targets, options, parameters }: Command, target: Target): void {
  const { key, parameter } = target;
  targets.push(target);
  for (const option of target.options) {
    for (const form of option.forms) {
      assertUnused(key, `the option ${form}`, options.get(form)?.target.key);
      options.set(form, option);
    }
  }
  if (parameter === undefined) return;
  const what = parameter === "remaining" ? "the remaining arguments" : `args/index ${parameter}`;
  assertUnused(key, what, parameters.get(parameter)?.key);
  parameters.set(parameter, target);
}

function assertUnused(key: Key, what: string, user: Key | undefined): void {
  if (user) throw faultySpec(key, `has ${what}, which ${user.name.toString()} has too. Keep one of them`);
}

function assertNoGap({ parameters }: Command): void {
  for (const [index, { key }] of parameters) {
    if (index !== "remaining" && index > 0 && !parameters.has(index - 1))
      throw faultySpec(key, `has args/index ${index}, but no key has ${index - 1}. Count from 0, without gaps`);
  }
}

/** The keys that take one argument each, in the order of the arguments. */
export function indexedParameters({ parameters }: Command): Target[] {
  const count = parameters.size - (parameters.has("remaining") ? 1 : 0);
  return Array.from({ length: count }, (_, index) => parameters.get(index) as Target);
}
