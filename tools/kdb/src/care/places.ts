import { isAbsolute } from "node:path";
import type { KeyName } from "@elektra/core";
import { assemblyOf } from "@elektra/kdb/internal";
import type { Session } from "../session.js";

/** dir:/ is missing, because its files belong to whatever project one happens to be in. */
export const NAMESPACES = ["spec", "user", "system"] as const;

/** A file as a mountpoint names it. Where that is depends on the user and the environment. */
export interface Place {
  readonly namespace: (typeof NAMESPACES)[number];
  readonly path: string;
  /** Mounted as `./FILE`. */
  readonly isExact: boolean;
  /** A variant of the usual one. */
  readonly resolver: string;
}

export function isFileResolver(name: string): boolean {
  return /^(?:w?resolver|resolver_\w+)$/.test(name);
}

/** Whether the file is in one of Elektra's folders, unlike /etc/hosts or a project's own file. */
export function isOwn({ path, isExact }: Place): boolean {
  return !isExact && !isAbsolute(path) && !path.startsWith("~/") && !path.split(/[\\/]/).includes("..");
}

/** With `--user`, only the places in user:/. */
export function chosen<T extends Place>({ options }: Session, places: readonly T[]): T[] {
  return places.filter(({ namespace }) => !options.user || namespace === "user");
}

/** The mounted files, and the mountpoints whose source is anything but one whole file. No plugin is loaded. */
export async function mountedPlaces(session: Session): Promise<{ places: Place[]; others: KeyName[] }> {
  const places: Place[] = [];
  const others: KeyName[] = [];
  for (const entry of (await session.database.table()).entries) {
    const { name } = entry;
    const { plugins, definition } = assemblyOf(entry);
    const resolver = plugins.get(definition.lookup("system:/positions/get/resolver")?.text ?? "")?.name ?? "";
    const path = definition.lookup("system:/path")?.text ?? "";
    const isExact = definition.lookup("system:/path/exact") !== undefined;
    const namespaces = NAMESPACES.filter((each) =>
      name.namespace === "cascading" ? each !== "spec" : each === name.namespace,
    );
    const here = chosen(
      session,
      namespaces.map((namespace) => ({ namespace, path, isExact, resolver })),
    );
    if (plugins.get("backend")?.name === "backend" && isFileResolver(resolver) && path !== "") places.push(...here);
    else if (here.length > 0) others.push(name);
  }
  return { places, others };
}
