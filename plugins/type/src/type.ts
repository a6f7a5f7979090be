import { type Key, KeySet } from "@elektra/core";
import { defineCheck, definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { type Booleans, readBooleans } from "./booleans.js";
import { judge } from "./judge.js";

/** The values that sets of this key set have stored in another spelling than they were given, by key name. */
type Memo = ReadonlyMap<string, { readonly given: string; readonly stored: string }>;

type Context = PhaseContext<Booleans, Memo>;

const contract = {
  name: "type",
  description: "Checks values against CORBA types, enums and boolean spellings",
  metadata: ["type", "check/type", "check/enum", "check/boolean"],
};

const check = defineCheck<Booleans>({
  ...contract,
  // A get comes here after the first three have made numbers. The last three judge values as they were typed.
  before: ["macaddr", "rgbcolor", "unit", "blacklist", "length", "validation"],
  open: ({ config }) => readBooleans(config),
  checkconf(config) {
    readBooleans(config);
  },
  check: (key, context) => judge(key, context.state, context)?.normalized,
});

/** Its get gives valid keys the spelling that the options or their metadata prescribe for the file. */
const speller = defineCheck<Booleans>({
  ...contract,
  check: (key, context) => judge(key, context.state, context)?.stored,
});

/** Spells new values for the file. That is no judgement, so it is also done for keys that are out of scope. */
async function respell(keys: KeySet, context: Context): Promise<Memo> {
  const respelled = new Map(context.memo);
  const fresh = context.changes.filter(({ before, after }) => before?.value !== after?.value);
  for (const { name } of fresh) respelled.delete(name.toString());
  const spelled = new KeySet(fresh.flatMap(({ name }) => keys.lookup(name)?.dup() ?? []));
  await speller.get?.(spelled, { ...context, inScope: () => true, warn: () => undefined });
  for (const { name, value: stored } of spelled) {
    const given = (keys.lookup(name) as Key).value;
    if (typeof given === "string" && typeof stored === "string" && given !== stored) {
      respelled.set(name.toString(), { given, stored });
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
  async set(keys, context) {
    await check.set?.(keys, context);
    context.memo = await respell(keys, context);
  },
});

export default type;
