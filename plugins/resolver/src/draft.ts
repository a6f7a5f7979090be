import { closeSync, fchmodSync, fchownSync, fstatSync, openSync, unlinkSync } from "node:fs";
import { writeDurably } from "./durable.js";
import { unless } from "./failures.js";
import { tryFcntl } from "./lock.js";
import { nativeFs } from "./native.js";

/** A new file beside the target. It is locked from the start, so it stays ours once it takes the target's name. */
export class Draft {
  readonly path: string;
  readonly fd: number;

  constructor(path: string, mode: number) {
    this.path = path;
    this.fd = openSync(path, "wx+", mode);
    tryFcntl(this.fd);
  }

  /** Takes on the owner, group, mode and extended attributes of an open file. False if we may not. */
  imitate(original: number): boolean {
    const { uid, gid, mode } = fstatSync(original);
    const done = unless(["EPERM", "EACCES", "EINVAL", "ENOTSUP"], () => {
      const own = fstatSync(this.fd);
      if (own.uid !== uid || own.gid !== gid) fchownSync(this.fd, uid, gid);
      copyAttributes(original, this.fd);
      fchmodSync(this.fd, mode & 0o7777);
      return true;
    });
    return done ?? false;
  }

  write(content: Uint8Array): Promise<void> {
    return writeDurably(this.fd, content);
  }

  /** Removes its own name, if it still has that. */
  unlink(): void {
    unless(["ENOENT"], () => {
      unlinkSync(this.path);
    });
  }

  close(): void {
    closeSync(this.fd);
  }
}

/** Access control lists and security labels are extended attributes. A new file may inherit some that the old lacks. */
function copyAttributes(from: number, to: number): void {
  const native = nativeFs();
  if (!native) return;
  const names = unless(["ENOTSUP", "ENOSYS"], () => native.listAttrsSync(from));
  if (!names) return;
  for (const name of native.listAttrsSync(to)) if (!names.includes(name)) native.removeAttrSync(to, name);
  for (const name of names) {
    const value = native.getAttrSync(from, name);
    if (value) native.setAttrSync(to, name, value, 0, value.byteLength);
  }
}
