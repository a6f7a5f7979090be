import { ElektraError, ErrorCode } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";

/** As xfconf-query prints it: without its type, and a double with six decimals. */
export type Value = string | readonly string[];

/** By name, such as `/general/theme`. Null is an array whose elements cannot be told apart, as one has a line end. */
export type Properties = ReadonlyMap<string, Value | null>;

/** A new value for a property. Without types, it keeps those that it has. Without a value, it is reset. */
export interface Assignment {
  readonly property: string;
  readonly value?: Value;
  readonly types?: readonly string[];
}

/** In another locale, xfconf-query translates its words and prints question marks for what the encoding lacks. */
const ENVIRONMENT = { LC_ALL: "C.UTF-8", LANGUAGE: undefined, CHARSET: "UTF-8" };

/** The values of a verbose listing that are beyond doubt: a value with a line end can pose as the next property. */
function plainValues(names: readonly string[], listing: string, width: number): Map<string, string> {
  const lines = listing.split("\n").slice(0, -1);
  const rows = new Map<string, number>();
  for (const [row, line] of lines.entries()) rows.set(line.slice(0, width), rows.has(line.slice(0, width)) ? NaN : row);
  const starts = [...names.map((name) => rows.get(name.padEnd(width)) ?? NaN), lines.length];
  const values = new Map<string, string>();
  for (const [at, name] of names.entries()) {
    const row = starts[at] as number;
    const value = starts[at + 1] === row + 1 ? lines[row]?.slice(width) : undefined;
    // An array is listed in brackets, and before version 4.20 not at all.
    if (value !== undefined && value !== "<<UNSUPPORTED>>" && !value.startsWith("[")) values.set(name, value);
  }
  return values;
}

/** One channel of the session's xfconfd. */
export class Channel {
  readonly name: string;
  readonly address: string;
  readonly #exec: PluginContext["exec"];

  constructor(name: string, exec: PluginContext["exec"]) {
    this.name = name;
    this.address = `xfconf:${name}`;
    this.#exec = exec;
  }

  async read(): Promise<Properties> {
    const channel = `--channel=${this.name}`;
    const advice = "Could not read the channel. Check that this runs in a desktop session with D-Bus";
    const names = (await this.#query([channel, "--list"], advice)).split("\n").slice(0, -1);
    if (names.some((name) => !name.startsWith("/"))) {
      // It says that the channel has no properties also when xfconfd does not answer. Listing channels fails then.
      await this.#query(["--list"], advice);
      return new Map();
    }
    const listing = names.length > 0 ? await this.#query([channel, "--list", "--verbose"], advice) : "";
    const width = names.reduce((longest, { length }) => Math.max(longest, length), 0) + 2;
    const properties = new Map<string, Value | null>(plainValues(names, listing, width));
    for (const name of names.filter((each) => !properties.has(each))) {
      const output = await this.#query([channel, `--property=${name}`], `Could not read ${name}`);
      const [heading, count] = /^Value is an array with (\d+) items?:\n\n/.exec(output) ?? [];
      if (heading === undefined || listing.includes(name.padEnd(width) + output))
        properties.set(name, output.slice(0, -1));
      else {
        const elements = output.slice(heading.length).split("\n").slice(0, -1);
        properties.set(name, elements.length === Number(count) ? elements : null);
      }
    }
    return properties;
  }

  /** xfconf-query reports success also if xfconfd refuses, so only reading again tells. */
  async assign({ property, value, types = [] }: Assignment): Promise<void> {
    const options = [
      ...(value === undefined ? ["--reset"] : [value].flat().map((text) => `--set=${text}`)),
      ...(typeof value === "object" ? ["--force-array"] : []),
      ...(types.length > 0 ? ["--create", ...types.map((type) => `--type=${type}`)] : []),
    ];
    await this.#query([`--channel=${this.name}`, `--property=${property}`, ...options], `Could not set ${property}`);
  }

  async #query(args: readonly string[], failure: string): Promise<string> {
    const options = { env: ENVIRONMENT, install: "the package xfconf" };
    const { code, stdout, stderr } = await this.#exec("xfconf-query", args, options);
    if (code === 0) return Buffer.from(stdout).toString();
    const details = { module: "xfconf", file: this.address, note: stderr.trim() || undefined };
    throw new ElektraError(
      stderr.includes("Unable to convert") ? ErrorCode.Semantic : ErrorCode.Resource,
      failure,
      details,
    );
  }
}
