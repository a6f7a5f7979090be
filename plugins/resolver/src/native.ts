import { createRequire } from "node:module";

/** The part of fs-native-extensions that is used here. */
interface NativeFs {
  tryLock(fd: number): boolean;
  listAttrsSync(fd: number): string[];
  getAttrSync(fd: number, name: string): Buffer | null;
  setAttrSync(fd: number, name: string, value: Buffer): void;
  removeAttrSync(fd: number, name: string): void;
}

let loaded: NativeFs | null | undefined;

/** The addon, loaded on the first write. Undefined where it has no build, or if `KDB_LOCK` is `portable`. */
export function nativeFs(): NativeFs | undefined {
  if (process.env["KDB_LOCK"] === "portable") return undefined;
  try {
    // An application's CommonJS bundle has no import.meta.
    const from = (import.meta.url as string | undefined) ?? process.argv[1] ?? process.execPath;
    if (loaded === undefined) loaded = createRequire(from)("fs-native-extensions") as NativeFs;
  } catch {
    loaded = null;
  }
  return loaded ?? undefined;
}
