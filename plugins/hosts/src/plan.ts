import type { Key, KeyChange, KeyName, KeySet } from "@elektra/core";
import type { WriteContext } from "@elektra/core/plugin";
import { type Comments, commentsOf, withSpaceOf } from "./comments.js";
import type { HostLine, HostsFile } from "./read.js";

export type Context = WriteContext<string, HostsFile>;

/** What one line is to say. */
export interface Host {
  readonly name: KeyName;
  readonly address: string;
  readonly aliases: readonly string[];
  readonly comments: Comments;
  /** Undefined for a new line. */
  readonly old: HostLine | undefined;
  /** Its place among the others, if that was asked for. */
  readonly order: number | undefined;
}

/** The changes that the caller made, by key name. */
export type Requests = ReadonlyMap<string, KeyChange>;

/** The lines that the file is to have: the old ones in their order, then the new ones. */
export function planHosts(keys: KeySet, context: Context, requests: Requests): Host[] {
  const { parent, document, changes, refuse } = context;
  const hostDepth = parent.parts.length + 2;
  const addedHosts = new Map<string, Key>();
  const removedHosts = new Set<string>();
  const changedHosts = new Set<string>();
  for (const { name, before, after } of changes) {
    if (name.parts.length > hostDepth) changedHosts.add(name.parent().toString());
    if (name.parts.length !== hostDepth) continue;
    changedHosts.add(name.toString());
    if (after && !before) addedHosts.set(name.toString(), after);
    if (after) continue;
    if (keys.below(name).size > 0) refuse(name, "is a host that still has aliases. Remove them with it");
    removedHosts.add(name.toString());
  }

  // A key that was moved brings its order along, which tells whose line it takes.
  const byOrder = new Map(Array.from(addedHosts.values(), (key) => [key.getMeta("order"), key]));
  const aliasesOf = (name: KeyName): string[] =>
    Array.from(keys.below(name), (key) => key.name).flatMap((below) => (below.equals(name) ? [] : below.baseName));
  const addedAliases = new Set(changes.flatMap(({ name, before }) => (before ? [] : name.toString())));

  const kept = document.hosts.flatMap((old): Host | [] => {
    const spelled = old.aliases.map(({ text }) => text);
    const same = {
      name: old.name,
      address: old.address.text,
      aliases: spelled,
      comments: old.comments,
      old,
      order: undefined,
    };
    if (!changedHosts.has(old.name.toString())) return same;
    const heir = removedHosts.has(old.name.toString()) && !old.isRepeated ? byOrder.get(String(old.order)) : undefined;
    const key = heir ?? keys.lookup(old.name);
    if (!key) return [];
    const { name } = key;
    const aliases = spelled.filter((alias) => keys.lookup(name.child(alias)));
    if (old.isRepeated) return { ...same, aliases };

    addedHosts.delete(name.toString());
    const present = new Set(aliases);
    aliases.push(
      ...aliasesOf(name).filter((alias) => addedAliases.has(name.child(alias).toString()) && !present.has(alias)),
    );
    const request = requests.get(name.toString());
    const comments = requestedComments(old.comments, request);
    return { name, address: key.text, aliases, comments, old, order: requestedOrder(request) };
  });

  const added = Array.from(addedHosts.values(), (key): Host => {
    const comments = commentsOf(key) ?? { inline: "", above: [] };
    const order = requestedOrder({ name: key.name, before: undefined, after: key });
    return { name: key.name, address: key.text, aliases: aliasesOf(key.name), comments, old: undefined, order };
  });
  return [...kept, ...added];
}

function requestedOrder(request: KeyChange | undefined): number | undefined {
  const order = request?.after?.getMeta("order");
  return order === undefined || order === request?.before?.getMeta("order") ? undefined : Number(order);
}

/** The file's comments, unless the caller changed them. */
export function requestedComments(old: Comments, request: KeyChange | undefined): Comments {
  const before = commentsOf(request?.before);
  const after = commentsOf(request?.after);
  if (!after) return old;
  const isSameAbove =
    before?.above.length === after.above.length && after.above.every((comment, at) => comment === before.above[at]);
  return {
    inline: after.inline === before?.inline ? old.inline : withSpaceOf(old.inline, after.inline),
    above: isSameAbove ? old.above : after.above,
  };
}

/** A host that is given another's order takes that place, and the other one gives way. Hosts without any go last. */
export function sortHosts(hosts: readonly Host[]): Host[] {
  const rank = ({ old, order }: Host): number => {
    if (order === undefined) return old?.order ?? Number.MAX_VALUE;
    return order + Math.sign(order - (old?.order ?? Infinity)) / 4;
  };
  return hosts.toSorted((a, b) => rank(a) - rank(b));
}
