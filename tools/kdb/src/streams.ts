import type { KeyName } from "@elektra/core";
import { isGenerated, type MountPlan, planMount } from "@elektra/kdb/internal";
import { parseConfig } from "./options.js";
import { asRefusal } from "./report.js";
import type { Session } from "./session.js";

// What import and export share.

export interface Stream {
  readonly plan: MountPlan;
  /** The keys keep their namespaces. Only a dump can hold those. */
  readonly hasFullNames: boolean;
}

export async function planStream(
  session: Session,
  parent: KeyName,
  asked: string | undefined,
  settings: Record<string, string> = {},
): Promise<Stream> {
  const { environment } = session.database;
  const format = asked ?? session.profile.trustedText("format") ?? "storage";
  const plugin = await environment.loader.provider(format).catch(asRefusal);
  const hasFullNames = session.isCascading(parent) && plugin.name === "dump";
  const config = {
    ...settings,
    ...(hasFullNames && { fullname: "1" }),
    ...parseConfig(session.options["plugins-config"]),
  };
  const request = { mountpoint: parent, path: "-", resolver: undefined, plugins: [], format, config };
  return { plan: await planMount(request, environment).catch(asRefusal), hasFullNames };
}

/** Whether a command that works on everything below `parent` passes over this key. */
export function isLeftOut(session: Session, parent: KeyName, name: KeyName): boolean {
  if (session.options.file !== undefined) return false;
  return (
    (isGenerated(name) && !isGenerated(parent)) ||
    (session.options["without-elektra"] === true && name.parts[0] === "elektra")
  );
}
