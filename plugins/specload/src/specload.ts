import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { ErrorCode, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type Source } from "@elektra/core/plugin";
import { applyOverlay, type Layers, reviseOverlay } from "./overlay.js";
import { failure, fetchFrom, missing, type Provider, providerOf, readIfPresent } from "./provider.js";

type Context = PhaseContext<Provider | undefined, Layers>;

const NOTHING: Layers = { base: new KeySet(), overlay: new KeySet(), shown: new KeySet() };

function usableProvider({ parent, state }: Context): Provider {
  const mountpoint = parent.toString();
  if (parent.namespace !== "spec")
    throw failure(ErrorCode.Interface, `specload is mounted at ${mountpoint}, but works in spec:/ only`);
  if (!state) throw failure(ErrorCode.Installation, `specload needs app=PATH or file=PATH. Mount ${mountpoint} again`);
  return state;
}

/** The mounted path, if it is relative and no resolver has made more of it. It would be in the working directory. */
function unresolvedPath({ definition, source }: Context): string | undefined {
  const path = definition.lookup("system:/path")?.text;
  return path !== undefined && path === source.location && !isAbsolute(path) ? path : undefined;
}

function overlaySource(context: Context): Source {
  const path = unresolvedPath(context);
  if (path === undefined) return context.source;
  const location = join(context.paths.spec ?? (process.env.KDB_DB_SPEC || "/usr/share/elektra/specification"), path);
  return { location, content: readIfPresent(location) };
}

async function decode(id: string, source: Source, { run }: Context): Promise<KeySet> {
  const keys = new KeySet();
  await run("quickdump", keys, { id, source });
  return keys;
}

/** Shows the specification that an application prints, and keeps the user's harmless changes in the mounted file. */
const specload: Plugin = definePlugin<Provider | undefined, Layers>({
  name: "specload",
  description: "Reads a specification from the application that it describes",
  provides: ["storage/specload"],
  placements: ["getstorage", "setstorage"],

  open: ({ config }) => providerOf(config),

  checkconf(config) {
    const provider = providerOf(config);
    if (provider && !existsSync(provider.path)) throw missing(provider.path);
  },

  async get(keys, context) {
    if (!context.state && context.config.lookup("/module")) return;
    const provider = usableProvider(context);
    const content = await fetchFrom(provider, context);
    const base = await decode("base", { location: provider.path, content }, context);
    const overlay = await decode("overlay", overlaySource(context), context);
    const shown = applyOverlay(base, overlay, context.warn);
    context.memo = { base, overlay, shown };
    keys.append(Array.from(shown, (key) => key.dup()));
  },

  async set(keys, context) {
    if (keys.size > 0) usableProvider(context);
    const layers = context.memo ?? NOTHING;
    const overlay = reviseOverlay(keys, layers);
    const path = unresolvedPath(context);
    if (path !== undefined && context.memo) {
      const reason = `Changes would go to ${path} in the working directory. Mount it without --resolver, or by an absolute path`;
      throw failure(ErrorCode.Installation, reason);
    }
    await context.run("quickdump", overlay.dup(), { id: "overlay" });
    context.memo = { base: layers.base, overlay, shown: new KeySet(Array.from(keys, (key) => key.dup())) };
  },
});

export default specload;
