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

const STARTS = NAMESPACES.map((namespace) => ({ namespace, start: `${PREFIXES[namespace]}/` }));

export function namespaceOf(name: string): Namespace | undefined {
  const first = name.charCodeAt(0);
  for (const { namespace, start } of STARTS)
    if (start.charCodeAt(0) === first && name.startsWith(start)) return namespace;
  return undefined;
}
