import type { Key } from "@elektra/core";
import type { Invocation } from "./command-line.js";
import { type Command, indexedParameters } from "./commands.js";
import type { Option, Target } from "./declarations.js";

type Row = readonly [term: string, description: string];

const TERM_WIDTH = 28;

/** The help for the last of the invoked commands. */
export function helpText(
  invocations: readonly Invocation[],
  { program, usage, prefix }: { program: string; usage?: string; prefix?: string },
): string {
  const { command } = invocations.at(-1) as Invocation;
  const words = invocations.flatMap(({ word }) => word?.value ?? []);
  const name = program.slice(program.lastIndexOf("/") + 1);
  const head = [usage ?? ["Usage:", name, ...words, "[OPTION...]", ...operands(command)].join(" "), prefix ?? ""];

  const options = command.targets.flatMap((target) => row(optionTerms(target), target.key));
  const commands = [...command.commands].flatMap(([word, { key }]) => row([word], key));
  const parameters = [...command.parameters.values()].flatMap((target) =>
    row([parameterName(target) + (target.isArray ? "..." : "")], target.key),
  );
  const variables = invocations
    .flatMap((invocation) => invocation.command.targets)
    .flatMap((target) => row(target.variables, target.key));
  return [
    ...head.filter((text) => text !== "").map((text) => (text.endsWith("\n") ? text : `${text}\n`)),
    section("OPTIONS", [["--help", "Print this help message"], ...options]),
    section("COMMANDS", commands),
    section("PARAMETERS", parameters),
    section("ENVIRONMENT VARIABLES", variables),
  ].join("");
}

export function parameterName({ key, isArray }: Target): string {
  return (isArray ? key.name.parent() : key.name).baseName;
}

function operands(command: Command): string[] {
  const parameters = indexedParameters(command).map((target) => `<${parameterName(target)}>`);
  const remaining = command.parameters.get("remaining");
  if (remaining) parameters.push(`[<${parameterName(remaining)}>...]`);
  if (command.commands.size === 0) return parameters;
  return [parameters.length > 0 ? `[COMMAND [...]|${parameters.join(" ")}]` : "[COMMAND [...]]"];
}

function optionTerms({ options }: Target): string[] {
  const terms = options
    .filter(({ isHidden }) => !isHidden)
    .flatMap((option) => option.forms.map((form) => form + valueHint(option, form)));
  return [...terms.filter((term) => !term.startsWith("--")), ...terms.filter((term) => term.startsWith("--"))];
}

function valueHint({ argument, placeholder }: Option, form: string): string {
  const isLong = form.startsWith("--");
  if (argument === "required") return (isLong ? "=" : " ") + placeholder;
  return argument === "optional" && isLong ? `=[${placeholder}]` : "";
}

function row(terms: readonly string[], key: Key): Row[] {
  return terms.length > 0 ? [[terms.join(", "), key.getMeta("opt/help") ?? key.getMeta("description") ?? ""]] : [];
}

function section(title: string, rows: readonly Row[]): string {
  const indent = " ".repeat(2 + TERM_WIDTH);
  const lines = rows.map(([term, description]) => {
    const start = term.length < TERM_WIDTH ? term.padEnd(TERM_WIDTH) : `${term}\n${indent}`;
    return `  ${(start + description.replaceAll("\n", `\n${indent}`)).trimEnd()}\n`;
  });
  return rows.length > 0 ? `\n${title}\n${lines.join("")}` : "";
}
