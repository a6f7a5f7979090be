import { KeySet } from "@elektra/core";
import { borrowKeys, ownKeys, snapshotKeys } from "@elektra/core/internal";
import type { Environment } from "../plugins/host.js";
import type { MountPlan } from "./entry.js";
import { Mount } from "./mount.js";

// A mountpoint without a resolver turns bytes into keys and back, for import and export.

export async function decodeKeys(
  plan: MountPlan,
  content: Uint8Array,
  location: string,
  environment: Environment,
): Promise<KeySet> {
  const mount = new Mount(plan.name, plan, environment);
  const run = mount.start({ source: { location, content } });
  const keys = new KeySet();
  try {
    for (const phase of ["init", "prestorage", "storage", "poststorage"] as const)
      await mount.call(run, "get", phase, keys);
    return keys;
  } finally {
    await mount.close();
  }
}

export async function encodeKeys(plan: MountPlan, keys: KeySet, environment: Environment): Promise<Uint8Array> {
  const mount = new Mount(plan.name, plan, environment);
  const snapshot = ownKeys(snapshotKeys(keys));
  const run = mount.start({ changes: snapshot.map((after) => ({ name: after.name, before: undefined, after })) });
  let working = borrowKeys(snapshot);
  try {
    for (const phase of ["resolver", "prestorage", "storage", "poststorage"] as const) {
      if (phase === "storage") working = borrowKeys(ownKeys(snapshotKeys(working)));
      await mount.call(run, "set", phase, working);
    }
    await mount.call(run, "commit", "precommit", working);
    return run.source.content ?? new Uint8Array();
  } finally {
    await mount.close();
  }
}
