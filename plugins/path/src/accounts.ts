import type { PluginContext } from "@elektra/core/plugin";

/** Whom permissions are judged for. */
export interface Account {
  readonly uid: number;
  readonly groups: readonly number[];
}

export const ROOT: Account = { uid: 0, groups: [0] };

/** Undefined if there is no such user. `id` also knows those that are not in /etc/passwd. */
export async function findAccount(user: string, exec: PluginContext["exec"]): Promise<Account | undefined> {
  if (user.includes("\0")) return undefined;
  const ask = async (flag: string): Promise<number[]> => {
    const { stdout } = await exec("id", [flag, "--", user], { timeout: 10_000, install: "the package coreutils" });
    return new TextDecoder().decode(stdout).match(/\d+/g)?.map(Number) ?? [];
  };
  const [[uid], groups] = await Promise.all([ask("-u"), ask("-G")]);
  return uid === undefined ? undefined : { uid, groups };
}
