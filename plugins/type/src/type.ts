import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { defineCheck, definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { type Booleans, readBooleans } from "./booleans.js";
import { judge } from "./judge.js";

interface Memo {
  /** The check's own memo. */
  readonly findings: unknown;
  /** The values that sets of this key set have stored in another spelling than they were given, by key name. */
  readonly respelled: ReadonlyMap<string, { readonly given: string; readonly stored: string }>;
}

type Context = PhaseContext<Booleans, Memo>;

const check = defineCheck<Booleans>({
  name: "type",
  description: "Checks values against CORBA types, enums and boolean spellings",
  metadata: ["type", "check/type", "check/enum", "check/boolean"],
  open: ({ config }) => readBooleans(config),
  checkconf(config) {
    readBooleans(config);
  },
  check: (key, { state, reject }) => judge(key, state, reject)?.normalized,
});

/** Returns what the check remembers. */
async function runCheck(hook: "get" | "set", keys: KeySet, context: Context): Promise<unknown> {
  const own = { ...context, memo: context.memo?.findings };
  await check[hook]?.(keys, own);
  return own.memo;
}

/** Gives new values the spelling that the options or their metadata prescribe. They have passed the check. */
function respell(keys: KeySet, { changes, memo, state }: Context): Memo["respelled"] {
  const respelled = new Map(memo?.respelled);
  for (const { name, before, after } of changes) {
    if (before?.value === after?.value) continue;
    respelled.delete(name.toString());
    const key = keys.lookup(name);
    if (!key) continue;
    const spelling = judge(key, state, (reason) => {
      throw new ElektraError(ErrorCode.Semantic, `${name.toString()} ${reason}`, { module: "type" });
    });
    if (spelling && spelling.stored !== key.text) {
      respelled.set(name.toString(), { given: key.text, stored: spelling.stored });
    }
  }
  for (const [name, { given, stored }] of respelled) {
    const key = keys.lookup(name);
    if (key?.value === given) key.value = stored;
  }
  return respelled;
}

/** Checks the `type` or `check/type` of keys, and normalizes booleans and enums. */
const type: Plugin = definePlugin<Booleans, Memo>({
  ...(check as Plugin<Booleans, Memo>),
  async get(keys, context) {
    context.memo = { findings: await runCheck("get", keys, context), respelled: new Map() };
  },
  async set(keys, context) {
    context.memo = { findings: await runCheck("set", keys, context), respelled: respell(keys, context) };
  },
});

export default type;
