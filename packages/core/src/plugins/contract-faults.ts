import type { Placement, Plugin } from "./contract.js";

const HOOKS: Record<Placement, "get" | "set" | "commit" | "error"> = {
  backend: "get",
  getresolver: "get",
  cachecheck: "get",
  pregetstorage: "get",
  getstorage: "get",
  postgetstorage: "get",
  setresolver: "set",
  presetstorage: "set",
  setstorage: "set",
  postsetstorage: "set",
  precommit: "commit",
  commit: "commit",
  postcommit: "commit",
  prerollback: "error",
  rollback: "error",
  postrollback: "error",
};

const NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyz0123456789_-";

/** A name comes from a file that a user can edit, and becomes part of a path. */
export function isPluginName(name: string): boolean {
  for (const character of name) if (!NAME_CHARACTERS.includes(character)) return false;
  return name !== "";
}

/** What keeps a value from being a plugin, as phrases. */
export function contractFaults(value: unknown): string[] {
  if (typeof value !== "object" || value === null) return ["it is not an object"];
  const plugin = value as Partial<Plugin>;
  const faults: string[] = [];
  if (!isPluginName(plugin.name ?? "")) faults.push("its name must be lower-case letters, digits, _ and -");
  if (!plugin.description) faults.push("it has no description");
  if (!plugin.placements?.length) faults.push("it has no placements");
  for (const placement of plugin.placements ?? []) {
    if (!Object.hasOwn(HOOKS, placement)) faults.push(`${placement} is not a placement`);
    else if (!plugin.base && !plugin[HOOKS[placement]])
      faults.push(`it is placed at ${placement} but has no ${HOOKS[placement]} hook`);
  }
  return faults;
}
