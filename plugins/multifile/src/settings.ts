import { extname } from "node:path";
import { ElektraError, ErrorCode, Key, KeyName, KeySet } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";
import { Pattern } from "./pattern.js";

/** What a mountpoint says about its files. */
export interface Settings {
  /** The folder, as the mount table has it. */
  readonly path: string;
  readonly pattern: Pattern;
  readonly resolver: string;
  readonly storage: string | undefined;
  /** For the format, in `dir:/`. */
  readonly config: KeySet;
}

const FORMATS = new Map(
  Object.entries({ ".ini": "ini", ".json": "json", ".toml": "toml", ".xml": "xml", ".yaml": "yaml", ".yml": "yaml" }),
);

export function misconfigured(reason: string): ElektraError {
  return new ElektraError(ErrorCode.Installation, reason, { module: "multifile" });
}

/** Without the option `pattern`, a path may end in one, from its first part that has a star. */
function splitGlob(path: string): { path: string; glob: string } {
  const star = path.indexOf("*");
  if (star === -1) return { path, glob: "*" };
  const start = path.lastIndexOf("/", star) + 1;
  if (start === 0)
    throw misconfigured(`The path ${path} has no folder. Put one before the pattern, as in conf.d/${path}`);
  return { path: path.slice(0, start), glob: path.slice(start) };
}

/** The mountpoint's reference `resolver` is this plugin, so the real one goes by its alias. */
function resolverOf(config: KeySet): string {
  const name = config.lookup("/resolver")?.text ?? "resolver";
  if (name === "resolver" || name === "wresolver") return "resolver_fm_hpu_b";
  if (name.startsWith("resolver_")) return name;
  throw misconfigured(`The option resolver takes resolver or one of its variants, not ${JSON.stringify(name)}`);
}

export function readSettings({ config, definition }: PluginContext): Settings {
  const mounted = definition.lookup("system:/path")?.text ?? "";
  const given = config.lookup("/pattern")?.text;
  const { path, glob } = given === undefined ? splitGlob(mounted) : { path: mounted, glob: given };
  if (glob.split("/").some((part) => ["", ".", ".."].includes(part)))
    throw misconfigured(`The pattern ${JSON.stringify(glob)} must name files within the folder, as *.conf does`);
  const storage = config.lookup("/storage")?.text;
  if (storage !== undefined && ["", "multifile", "resolver", "backend"].includes(storage))
    throw misconfigured(`The option storage takes a format, not ${JSON.stringify(storage)}`);
  const own = new KeySet();
  for (const { name } of config.below("/child")) {
    const { value } = config.lookup(name.withNamespace("cascading")) ?? {};
    own.append(new Key(KeyName.of("dir", name.parts.slice(1)), value));
  }
  const pattern = new Pattern(glob, !!config.lookup("/recursive"));
  return { path, pattern, resolver: resolverOf(config), storage, config: own };
}

export function formatOf({ storage }: Settings, file: string): string {
  return storage ?? FORMATS.get(extname(file).toLowerCase()) ?? "dump";
}
