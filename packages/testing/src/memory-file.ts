import { type ElektraError, Key, KeyName, type KeySet, type KeyValue } from "@elektra/core";
import { type Awaitable, definePlugin, type Plugin } from "@elektra/core/plugin";
import { Database, planMount } from "@elektra/kdb/internal";
import { valuesOf } from "./values.js";

/** How a file in memory is mounted. */
export interface MemoryFileOptions {
  /** For all of its plugins. */
  readonly config?: Readonly<Record<string, string>>;
  /** Mounted as well, such as those that the format needs. */
  readonly plugins?: readonly Plugin[];
}

/** A mounted file that is never on disk, which makes thousands of generated cases quick. */
export interface MemoryFile {
  /** The mountpoint: `user:/file`. */
  readonly parent: KeyName;
  /** Undefined until the first update, if it was opened without content. */
  readonly bytes: Uint8Array | undefined;
  /** The bytes as UTF-8. */
  readonly text: string;
  /** All so far. */
  readonly warnings: ElektraError[];
  /** The keys that the content reads as. */
  get(): Promise<KeySet>;
  /** The values of a get, by relative name. */
  values(): Promise<Record<string, KeyValue>>;
  /** One update that sets values by relative name. Undefined removes all at and below the name. Resolves to this. */
  edit(values: Readonly<Record<string, KeyValue | undefined>>): Promise<MemoryFile>;
  /** Reads the keys, lets `change` alter them, and writes the content. */
  update(change: (keys: KeySet) => Awaitable<unknown>): Promise<void>;
}

/** Mounts content with a format. Gets and updates go through every phase, as they do for a real file. */
export async function memoryFile(
  format: Plugin,
  content?: string | Uint8Array,
  { config, plugins = [] }: MemoryFileOptions = {},
): Promise<MemoryFile> {
  let bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const memory = definePlugin({
    name: "memory",
    description: "Keeps a file in memory",
    placements: ["getresolver", "commit"],
    get(_keys, { source }) {
      source.location = "file";
      source.content = bytes;
    },
    commit(_keys, { source }) {
      bytes = source.content;
    },
  });

  const warnings: ElektraError[] = [];
  const options = {
    plugins: [memory, format, ...plugins],
    onWarning: (warning: ElektraError) => warnings.push(warning),
  };
  const parent = KeyName.parse("user:/file");
  const request = {
    mountpoint: parent,
    path: "file",
    resolver: "memory",
    format: format.name,
    plugins: plugins.map(({ name }) => ({ name })),
    config,
  };
  const database = new Database({ ...options, only: await planMount(request, new Database(options).environment) });
  const file: MemoryFile = {
    parent,
    warnings,
    get bytes() {
      return bytes;
    },
    get text() {
      return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
    },
    get: () => database.get({ parents: [parent] }),
    async values() {
      return valuesOf(await file.get(), parent);
    },
    async edit(values) {
      await file.update((keys) => {
        for (const [path, value] of Object.entries(values)) {
          const name = parent.join(path);
          const key = keys.lookup(name);
          if (value === undefined) keys.cut(name);
          else if (key) key.value = value;
          else keys.append(new Key(name, value));
        }
      });
      return file;
    },
    async update(change) {
      await database.update({ parents: [parent] }, change);
    },
  };
  return file;
}

/** The text of a file after one `edit`. */
export async function editedText(
  format: Plugin,
  text: string,
  values: Readonly<Record<string, KeyValue | undefined>>,
  options?: MemoryFileOptions,
): Promise<string> {
  return (await (await memoryFile(format, text, options)).edit(values)).text;
}
