import { accessSync, type Stats, statSync } from "node:fs";
import { ErrorCode, type Key, type KeySet } from "@elektra/core";
import type { Awaitable, CheckContext, PluginContext } from "@elektra/core/plugin";
import { attempt, mayAccess, modeBits } from "./access.js";
import { type Account, findAccount, ROOT } from "./accounts.js";

type Context = CheckContext<PluginContext["exec"]>;

/** Kept for one get or set only, since users and groups change. */
const accounts = new WeakMap<KeySet, Map<string, Account | undefined>>();

const KINDS = new Map<string, { noun: string; fits: (file: Stats) => boolean }>([
  ["device", { noun: "a block device", fits: (file) => file.isBlockDevice() }],
  ["directory", { noun: "a directory", fits: (file) => file.isDirectory() }],
]);

/** Without an account, the system answers for the process's own user. */
function checkAccess(
  path: string,
  mode: string,
  user: string,
  account: Account | undefined,
  { mismatch }: Context,
): void {
  const { result, failure } = attempt(() => {
    if (account) return mayAccess(path, account, modeBits(mode));
    accessSync(path, modeBits(mode));
    return true;
  });
  if (result) return;
  if (account && failure === "EACCES") {
    mismatch(
      `this process may not look there, to judge the permissions of ${user}. Run it as root`,
      ErrorCode.Resource,
    );
  }
  mismatch(
    `must be a path on which ${user} has the permissions ${mode}${failure ? `, and trying gave ${failure}` : ""}`,
  );
}

/** What is only warned of, because a device or a directory may appear later. */
export function checkPresence(key: Key, { warn }: Context): void {
  const { result: file, failure } = attempt(() => statSync(key.text));
  // With a mode, a missing file is refused.
  if (failure && key.getMeta("check/path/mode") === undefined)
    warn(`it cannot be found: ${failure}`, ErrorCode.Resource);
  const kind = KINDS.get(key.getMeta("check/path") ?? "");
  if (file && kind && !kind.fits(file)) warn(`it is not ${kind.noun}`, ErrorCode.Resource);
}

export function checkMode(key: Key, context: Context): Awaitable<void> {
  const { keys, state: exec, reject } = context;
  const mode = key.getMeta("check/path/mode");
  if (mode === undefined) return;
  if (!/^[rwx-]*$/.test(mode))
    reject(
      `has the malformed check/path/mode ${JSON.stringify(mode)}. Use the letters r, w and x`,
      ErrorCode.Syntactic,
    );

  const user = key.getMeta("check/path/user");
  const judge = (account: Account | undefined): void => {
    if (user && !account) reject(`has the check/path/user ${JSON.stringify(user)}, but there is no such user`);
    checkAccess(key.text, mode, user === "" ? "this user" : `the user ${user ?? "root"}`, account, context);
  };
  const known = accounts.get(keys) ?? new Map<string, Account | undefined>();
  accounts.set(keys, known);
  if (user && !known.has(user)) {
    return findAccount(user, exec).then((account) => {
      known.set(user, account);
      judge(account);
    });
  }
  judge(user === undefined ? ROOT : known.get(user));
}
