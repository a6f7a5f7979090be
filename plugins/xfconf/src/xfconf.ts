import { isDeepStrictEqual } from "node:util";
import { ConflictError, ElektraError, ErrorCode, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext, withOrigin } from "@elektra/core/plugin";
import { type Assignment, Channel, type Properties } from "./channel.js";
import { keysOf, nameOf, refusal } from "./keys.js";
import { missedStep, type Plan, planChanges, type Step } from "./plan.js";

interface Memo {
  /** What the channel had. */
  readonly actual: Properties;
  /** The same as the keys have it: after a set, 0.5 may stand for 0.500000. */
  readonly spelled: Properties;
  /** During a set: its keys, while they still have the metadata of their specification. */
  readonly described?: KeySet;
  readonly plan?: Plan;
  /** Present while the set has the channel to itself: what takes its steps back, newest first. */
  readonly undos?: Assignment[];
}

/** An import or export has no channel. */
type Context = PhaseContext<Channel | undefined, Memo>;

/** The channels that a set of this process is writing. xfconfd has no lock. */
const busy = new Set<string>();

function misconfigured(reason: string): ElektraError {
  const usage = "Mount it so: kdb mount -R noresolver none MOUNTPOINT xfconf channel=NAME";
  return new ElektraError(ErrorCode.Installation, `${reason}. ${usage}`, { module: "xfconf" });
}

function open({ config, definition, exec }: PluginContext): Channel | undefined {
  if (!definition.lookup("system:/positions/get/resolver")) return undefined;
  const name = config.lookup("/channel")?.text ?? "";
  if (!/^[\w\-:.,[\]{}|]+$/.test(name)) throw misconfigured("xfconf needs the name of a channel, such as xfwm4");
  return new Channel(name, exec);
}

/** Takes the steps that can be taken back, if the channel is as it was read. */
async function begin(channel: Channel, memo: Memo, steps: readonly Step[], context: Context): Promise<void> {
  const conflict = new ConflictError(
    "The channel changed after these keys were read. Get them again and repeat the change",
    {
      module: "xfconf",
      file: channel.address,
    },
  );
  if (busy.has(channel.name)) throw conflict;
  busy.add(channel.name);
  const undos: Assignment[] = [];
  context.memo = { ...memo, undos };
  if (!isDeepStrictEqual(await channel.read(), memo.actual)) throw conflict;
  for (const step of steps) {
    await channel.assign(step);
    if (step.undo) undos.unshift(step.undo);
  }
  const actual = steps.length > 0 ? await channel.read() : memo.actual;
  const [missed] = steps.flatMap((step) => missedStep(step, actual, context.parent) ?? []);
  if (missed) throw missed;
  context.memo = { ...memo, actual, undos };
}

/** Once the outcome of the set is settled, a failure must not keep the other properties from theirs. */
async function assignRegardless(
  channel: Channel,
  assignments: readonly Assignment[],
  { warn }: Context,
): Promise<void> {
  for (const assignment of assignments) {
    await channel.assign(assignment).catch((error: unknown) => {
      warn(error as ElektraError);
    });
  }
}

/** Takes the steps that cannot be taken back. */
async function finish(channel: Channel, { actual }: Memo, plan: Plan, context: Context): Promise<void> {
  const steps = plan.steps.filter(({ undo }) => !undo);
  context.memo = { actual, spelled: plan.spelled };
  if (steps.length === 0) return;
  await assignRegardless(channel, steps, context);
  const now = await channel.read();
  for (const missed of steps.flatMap((step) => missedStep(step, now, context.parent) ?? [])) context.warn(missed);
  context.memo = { actual: now, spelled: plan.spelled };
}

/** Reads and writes a channel of Xfce's settings through xfconf-query. */
const xfconf: Plugin = definePlugin<Channel | undefined, Memo>({
  name: "xfconf",
  description: "Reads and writes a channel of Xfce's settings",
  provides: ["storage/xfconf"],
  // The place for a commit is the resolver's.
  placements: ["getstorage", "presetstorage", "setstorage", "precommit", "postcommit", "prerollback"],
  metadata: ["array", "type"],
  open,
  genconf: () => ({ xfwm4: { channel: "xfwm4" } }),

  async get(keys, context) {
    const { state: channel, source, parent, warn } = context;
    if (!channel && source.content?.length) throw misconfigured("xfconf cannot read a file");
    if (!channel) return;
    if (source.unchanged !== undefined) throw misconfigured("This resolver would hide the changes of the channel");
    source.location = channel.address;
    const actual = await channel.read();
    for (const [property, value] of actual) {
      const name = nameOf(property, parent);
      if (value === null) warn(refusal(name, "is left out: xfconf-query cannot list an array that has a line end"));
      else keys.append(keysOf(name, value).map((key) => withOrigin(key, { file: channel.address })));
    }
    context.memo = { actual, spelled: actual };
  },

  set(keys, context) {
    const { state: channel, memo, phase, source, parent, changes } = context;
    if (!channel && keys.size > 0) throw misconfigured("xfconf cannot write a file");
    if (!channel || !memo) return;
    source.location = channel.address;
    const { described } = memo;
    if (phase === "prestorage") context.memo = { ...memo, described: new KeySet(Array.from(keys, (key) => key.dup())) };
    else if (described) context.memo = { ...memo, plan: planChanges(keys, { ...memo, described, parent, changes }) };
    // libelektra places it at the storage alone, so the commit would never come.
    else throw misconfigured("This mountpoint was made by libelektra and can only be read, until --force replaces it");
  },

  async commit(_keys, context) {
    const { state: channel, memo, phase } = context;
    if (!channel || !memo?.plan) return;
    if (phase === "postcommit")
      await finish(channel, memo, memo.plan, context).finally(() => busy.delete(channel.name));
    else
      await begin(
        channel,
        memo,
        memo.plan.steps.filter(({ undo }) => undo),
        context,
      );
  },

  async error(_keys, context) {
    const { state: channel, memo } = context;
    if (!channel || !memo?.undos) return;
    await assignRegardless(channel, memo.undos, context);
    busy.delete(channel.name);
  },
});

export default xfconf;
