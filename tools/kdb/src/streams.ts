import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type { KeyName, KeySet } from "@elektra/core";
import { MAX_FILE_BYTES } from "@elektra/core/format";
import { decodeKeys, encodeKeys, formatOf, type MountPlan, planMount } from "@elektra/kdb/internal";
import { isClosedPipe, pause } from "./descriptors.js";
import { EXIT, Failure } from "./exit.js";
import { parseConfig } from "./option-values.js";
import { asRefusal } from "./report.js";
import type { Session } from "./session.js";

/** Keys below one name, as a file in some format that is not mounted. The file `-` is standard input or output. */
export class Stream {
  /** The keys keep their namespaces. A dump can hold those, and so can the formats that are for export alone. */
  readonly hasFullNames: boolean;
  readonly #session: Session;
  readonly #plan: MountPlan;
  readonly #file: string;

  private constructor(session: Session, plan: MountPlan, hasFullNames: boolean, file: string) {
    this.#file = file;
    this.#session = session;
    this.#plan = plan;
    this.hasFullNames = hasFullNames;
  }

  static async open(session: Session, parent: KeyName, asked: string | undefined, file = "-"): Promise<Stream> {
    const { environment } = session.database;
    const format = asked ?? session.profile.trustedText("format") ?? "storage";
    const implied = formatOf(format);
    if (implied !== undefined)
      throw new Failure(
        EXIT.other,
        `${format} is a file, where a format belongs. Name its format first, which is ${implied}`,
      );
    const plugin = await environment.loader.provider(format).catch(asRefusal);
    const hasFullNames =
      session.isCascading(parent) && (plugin.name === "dump" || !plugin.placements.includes("getstorage"));
    const config = {
      lossy: "1",
      ...(hasFullNames && { fullname: "1" }),
      ...parseConfig(session.options["plugins-config"]),
    };
    // Some formats take their dialect from the file's name.
    const path = resolve(file);
    const request = { mountpoint: parent, path, resolver: undefined, plugins: [], format, config };
    return new Stream(session, await planMount(request, environment).catch(asRefusal), hasFullNames, file);
  }

  read(): Promise<KeySet> {
    const location = this.#file === "-" ? "(standard input)" : this.#file;
    const { database, output } = this.#session;
    let bytes: Uint8Array;
    try {
      bytes = readInput(this.#file);
    } catch (error) {
      throw fileError("read", location, error);
    }
    return output.during(`Reading ${location}`, () => decodeKeys(this.#plan, bytes, location, database.environment));
  }

  async write(keys: KeySet): Promise<void> {
    const { database, output } = this.#session;
    const bytes = await output.during(`Writing ${keys.size} keys`, () =>
      encodeKeys(this.#plan, keys, database.environment),
    );
    if (this.#file === "-") output.write(bytes);
    else writeOutput(this.#file, bytes);
  }
}

/** It may be a pipe, such as /dev/stdout. */
function writeOutput(file: string, bytes: Uint8Array): void {
  try {
    writeFileSync(file, bytes);
  } catch (error) {
    if (!isClosedPipe(error)) throw fileError("write", file, error);
  }
}

function fileError(verb: string, file: string, error: unknown): Failure {
  const reason = (error as Error).message.replace(/^\w+: |, \w+(?: '.*)?$/gs, "");
  return new Failure(EXIT.other, `Could not ${verb} ${file}: ${reason}`);
}

/** Stops just past the limit, which the format then reports. */
function readInput(file: string): Uint8Array {
  const fd = file === "-" ? 0 : openSync(file, "r");
  const buffer = Buffer.allocUnsafe(1 << 16);
  const chunks: Buffer[] = [];
  for (let size = 0, count = -1; count !== 0 && size <= MAX_FILE_BYTES;) {
    try {
      count = readSync(fd, buffer);
      chunks.push(Buffer.from(buffer.subarray(0, count)));
      size += count;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      pause();
    }
  }
  if (fd !== 0) closeSync(fd);
  return Buffer.concat(chunks);
}
