import { accessSync, type Stats, statSync } from "node:fs";
import { isAbsolute } from "node:path";
import { ErrorCode } from "@elektra/core";
import { type CheckContext, defineCheck, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { attempt, mayAccess, modeBits } from "./access.js";
import { type Account, findAccount, ROOT } from "./accounts.js";

/** Made for each get and set, since users and groups change. */
export interface Users {
  readonly exec: PluginContext["exec"];
  readonly known: Map<string, Account | undefined>;
}

/** What fstab has in place of a device or a mountpoint. */
const PLACEHOLDERS = ["none", "proc", "tmpfs"];

const KINDS = new Map<string, { noun: string; fits: (file: Stats) => boolean }>([
  ["device", { noun: "a block device", fits: (file) => file.isBlockDevice() }],
  ["directory", { noun: "a directory", fits: (file) => file.isDirectory() }],
]);

const contract = { name: "path", description: "Checks paths", metadata: ["check/path"] };

/** Without an account, the system answers for the process's own user. */
function checkAccess(
  path: string,
  mode: string,
  user: string,
  account: Account | undefined,
  { mismatch }: CheckContext<Users>,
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

/** What a set is refused for. */
export const demands: Plugin = defineCheck<Users>({
  ...contract,
  check(key, context) {
    const { state, reject, mismatch } = context;
    if (key.getMeta("check/path") === undefined || PLACEHOLDERS.includes(key.text)) return;
    const path = key.text;
    if (!isAbsolute(path) || path.includes("\0")) mismatch("must be an absolute path", ErrorCode.Syntactic);
    const mode = key.getMeta("check/path/mode");
    if (mode === undefined) return;
    if (!/^[rwx-]*$/.test(mode)) {
      reject(
        `has the malformed check/path/mode ${JSON.stringify(mode)}. Use the letters r, w and x`,
        ErrorCode.Syntactic,
      );
    }

    const user = key.getMeta("check/path/user");
    const judge = (account: Account | undefined): void => {
      if (user && !account) reject(`has the check/path/user ${JSON.stringify(user)}, but there is no such user`);
      checkAccess(path, mode, user === "" ? "this user" : `the user ${user ?? "root"}`, account, context);
    };
    if (user && !state.known.has(user)) {
      return findAccount(user, state.exec).then((account) => {
        state.known.set(user, account);
        judge(account);
      });
    }
    judge(user === undefined ? ROOT : state.known.get(user));
    return undefined;
  },
});

/** What is only warned of, because a device or a directory may appear later. */
export const presence: Plugin = defineCheck({
  ...contract,
  check(key, { mismatch }) {
    const [kindName, path] = [key.getMeta("check/path"), key.value];
    if (kindName === undefined || typeof path !== "string" || !isAbsolute(path) || path.includes("\0")) return;
    const { result: file, failure } = attempt(() => statSync(path));
    // With a mode, a missing file is among the demands.
    if (failure && key.getMeta("check/path/mode") === undefined) {
      mismatch(`it cannot be found: ${failure}`, ErrorCode.Resource);
    }
    const kind = KINDS.get(kindName);
    if (file && kind && !kind.fits(file)) mismatch(`it is not ${kind.noun}`, ErrorCode.Resource);
  },
});
