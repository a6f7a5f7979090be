import { ElektraError, ErrorCode, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext } from "@elektra/core/plugin";

const USUAL_POLL_SECONDS = 30;
const LONGEST_POLL_SECONDS = 86_400;

interface State {
  /** The definition as a configuration, which the download and the decoder both get. */
  readonly config: KeySet;
  readonly setting: (name: string) => string | undefined;
  readonly invalid: (name: string, reason: string) => ElektraError;
}

function open({ definition, config: shared, parent }: PluginContext): State {
  const config = new KeySet(Array.from(definition, (key) => key.withName(key.name.withNamespace("dir"))));
  return {
    config,
    setting: (name) => (config.lookup(`/${name}`) ?? shared.lookup(`/${name}`))?.text || undefined,
    invalid(name, reason) {
      const message = `The setting ${name} of the mountpoint ${parent.toString()} ${reason}`;
      return new ElektraError(ErrorCode.Installation, message, { module: "http_backend" });
    },
  };
}

function checkDefinition({ setting, invalid }: State): void {
  if (!setting("url")) throw invalid("url", "is missing. Give it the address of the document");
  if (!setting("decoder")) throw invalid("decoder", "is missing. Name a format; kdb plugin-list storage shows them");
  const secret = ["password", "token"].find(setting);
  if (secret !== undefined)
    throw invalid(secret, `is in the mount table, which every user can read. Use ${secret}/env or ${secret}/file`);
}

async function download(keys: KeySet, { run, source, state }: PhaseContext<State>): Promise<void> {
  await run("curlget", keys, { id: "download", config: state.config, source });
  if (source.content) return;
  // Nobody can create it from here, and taking it for empty would silently drop every setting.
  throw new ElektraError(ErrorCode.Resource, "The server has no such document (404 or 410). Check the URL", {
    module: "http_backend",
    file: source.location,
  });
}

/** Reads a document of any format from an HTTP server. Without a `set` hook, its mountpoint is read-only. */
const httpBackend: Plugin = definePlugin<State>({
  name: "http_backend",
  description: "Reads a document of any format from an HTTP server",
  provides: ["backend"],
  needs: ["curlget"],
  placements: ["backend"],
  open,

  async get(keys, context) {
    const { phase, run, source, state } = context;
    if (phase === "init") checkDefinition(state);
    if (phase === "resolver") await download(keys, context);
    if (phase === "storage")
      await run(state.setting("decoder") ?? "", keys, { id: "decode", config: state.config, source });
  },

  watch({ setting, invalid }, notify) {
    const seconds = Number(setting("poll") ?? USUAL_POLL_SECONDS);
    if (!(seconds > 0 && seconds <= LONGEST_POLL_SECONDS))
      throw invalid("poll", `must be a number of seconds, above 0 and at most ${LONGEST_POLL_SECONDS}`);
    // The watch then reads again, which costs one conditional request while nothing has changed.
    const timer = setInterval(notify, seconds * 1000);
    return () => {
      clearInterval(timer);
    };
  },
});

export default httpBackend;
