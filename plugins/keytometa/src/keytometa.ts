import { ElektraError, ErrorCode, type Key, type KeyName, type KeySet } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";
import { splitLike } from "./pieces.js";
import { findTargets, metaNameOf } from "./targets.js";

/** One metadata entry of one key, and the keys that it was made from. */
interface Conversion {
  readonly target: KeyName;
  readonly metaName: string;
  /** What the target had there itself. It comes first. */
  readonly own: string | undefined;
  readonly sources: Key[];
}

function piecesOf({ own, sources }: Conversion): string[] {
  return [...(own === undefined ? [] : [own]), ...sources.map((key) => key.text)];
}

/** Gives the target its own metadata back, and returns the converted keys with what the user has made of them. */
function restore(conversion: Conversion, keys: KeySet): Key[] {
  const { metaName, own, sources } = conversion;
  const target = keys.lookup(conversion.target);
  // A removed key takes along what was below it, but not its neighbours.
  if (!target) return sources.filter(({ name }) => !name.isBelow(conversion.target)).map((key) => key.dup());
  const texts = splitLike(piecesOf(conversion), target.getMeta(metaName));
  target.setMeta(metaName, own === undefined ? undefined : texts.shift());
  return sources.flatMap((source, at) => {
    const [key, text] = [source.dup(), texts[at]];
    if (text === undefined) return [];
    // With its old spelling, the format would take the value for unchanged.
    if (text !== key.text) key.setMeta("origvalue", undefined).value = text;
    return [key];
  });
}

/** Shows the keys that have `convert/metaname` as metadata of other keys. */
const keytometa: Plugin = definePlugin<undefined, readonly Conversion[]>({
  name: "keytometa",
  description: "Shows keys as metadata of their neighbours",
  provides: ["conv"],
  // Unlike a filter, it follows glob in a get, because that is what marks the keys.
  before: ["apply", "check", "filter"],
  placements: ["postgetstorage", "presetstorage"],
  metadata: ["convert"],

  get(keys, context) {
    // The metadata of a key in spec:/ is for the keys that it describes.
    if (context.parent.namespace === "spec") return;
    const conversions = new Map<string, Conversion>();
    for (const [source, target] of findTargets(keys)) {
      const metaName = metaNameOf(source) as string;
      const id = `${target.name.toString()}\0${metaName}`;
      if (!conversions.has(id))
        conversions.set(id, { target: target.name, metaName, own: target.getMeta(metaName), sources: [] });
      conversions.get(id)?.sources.push(source);
      keys.remove(source.name);
    }
    context.memo = [...conversions.values()];
    for (const each of context.memo) keys.lookup(each.target)?.setMeta(each.metaName, piecesOf(each).join("\n"));
  },

  set(keys, { memo = [], source }) {
    for (const conversion of memo) {
      for (const key of restore(conversion, keys)) {
        if (keys.lookup(key.name)) {
          const name = key.name.toString();
          const reason = `${name} exists already, as the metadata ${conversion.metaName} of ${conversion.target.toString()}`;
          const details = { module: "keytometa", key: name, file: source.location, ...key.origin };
          throw new ElektraError(ErrorCode.Semantic, `${reason}. Change it there`, details);
        }
        keys.append(key);
      }
    }
  },
});

export default keytometa;
