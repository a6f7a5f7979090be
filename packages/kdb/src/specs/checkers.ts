// Which plugin enforces which metadata. This must be known of plugins that are not installed, too.

const IRREGULAR = new Map([
  ["type", "type"],
  ["check/type", "type"],
  ["check/enum", "type"],
  ["check/boolean", "type"],
  ["check/port", "network"],
  ["check/math", "mathcheck"],
  ["check/condition", "conditionals"],
  ["assign/condition", "conditionals"],
  ["trigger/error", "error"],
  ["trigger/warnings", "error"],
]);

/** They give values the form that other checks expect, so they come first, in this order. */
export const NORMALIZERS: readonly string[] = ["unit", "rgbcolor", "macaddr", "type"];

/** They look at other keys than the one that they judge, so they come last. */
export const RELATIONS: readonly string[] = ["conditionals", "mathcheck", "reference"];

/** The plugin for a metadata entry of a specification, if it is a rule. `check/NAME` is that of the plugin NAME. */
export function checkerOf(metadata: string): string | undefined {
  const [first = "", second] = metadata.split("/");
  return IRREGULAR.get(second === undefined ? first : `${first}/${second}`) ?? (first === "check" ? second : undefined);
}

export function inCheckingOrder(names: Iterable<string>): string[] {
  const all = new Set(names);
  const others = [...all].filter((name) => !NORMALIZERS.includes(name) && !RELATIONS.includes(name)).sort();
  return [...NORMALIZERS, ...others, ...RELATIONS].filter((name) => all.has(name));
}
