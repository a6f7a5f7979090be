/** The namespace of a key name. A name that starts with `/` is `cascading`. */
export type Namespace = "cascading" | "meta" | "spec" | "proc" | "dir" | "user" | "system" | "default";

/** In the order in which they sort. */
export const NAMESPACES: readonly Namespace[] = [
  "cascading",
  "meta",
  "spec",
  "proc",
  "dir",
  "user",
  "system",
  "default",
];

/** What stands before the first slash of a name. */
export const PREFIXES: Readonly<Record<Namespace, string>> = {
  cascading: "",
  meta: "meta:",
  spec: "spec:",
  proc: "proc:",
  dir: "dir:",
  user: "user:",
  system: "system:",
  default: "default:",
};

export function namespaceOf(name: string): Namespace | undefined {
  if (name.startsWith("/")) return "cascading";
  const namespace = NAMESPACES[NAMESPACES.indexOf(name.slice(0, name.indexOf(":/")) as Namespace)];
  return namespace !== undefined && namespace !== "cascading" && name.startsWith(":/", namespace.length)
    ? namespace
    : undefined;
}
