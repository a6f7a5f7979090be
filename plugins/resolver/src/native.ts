import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The addon of fs-native-extensions, whose version is pinned because this is not its public interface. */
interface Addon {
  /** Throws EAGAIN if another has the lock. A length of 0 is the whole file. */
  tryLock(fd: number, offset: number, length: number, exclusive: boolean): void;
  listAttrsSync(fd: number): string[];
  getAttrSync(fd: number, name: string): ArrayBuffer | null;
  setAttrSync(fd: number, name: string, value: ArrayBuffer, offset: number, length: number): void;
  removeAttrSync(fd: number, name: string): void;
}

let loaded: Addon | null | undefined;

/** The package's own loader takes ten times as long as the addon does. */
function load(): Addon {
  // An application's CommonJS bundle has no import.meta.
  const own = import.meta.url as string | undefined;
  const require = createRequire(own ?? process.argv[1] ?? process.execPath);
  const folder = dirname(require.resolve("fs-native-extensions"));
  return require(
    join(folder, "prebuilds", `${process.platform}-${process.arch}`, "fs-native-extensions.node"),
  ) as Addon;
}

/** Loaded on the first write. Undefined where it has no build, or if `KDB_LOCK` is `portable`. */
export function nativeFs(): Addon | undefined {
  if (process.env["KDB_LOCK"] === "portable") return undefined;
  try {
    if (loaded === undefined) loaded = load();
  } catch {
    loaded = null;
  }
  return loaded ?? undefined;
}
