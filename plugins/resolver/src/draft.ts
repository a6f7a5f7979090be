import { closeSync, fchmodSync, fchownSync, fstatSync, openSync } from "node:fs";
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

  /** Lets no more people read it than may read an open file, and as many of those as we can. */
  shareLike(original: number): void {
    if (this.imitate(original)) return;
    const { gid, mode } = fstatSync(original);
    const hasGroup = unless(["EPERM", "EACCES", "EINVAL", "ENOTSUP"], () => {
      fchownSync(this.fd, -1, gid);
      copyAttributes(original, this.fd);
      return true;
    });
    const forAll = (mode & 0o044) === 0o044 ? 0o044 : 0;
    unless(["EPERM", "ENOTSUP"], () => {
      fchmodSync(this.fd, 0o600 | (hasGroup ? mode & 0o066 : forAll));
    });
  }

  write(content: Uint8Array): Promise<void> {
    return writeDurably(this.fd, content);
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
