import type { KeyName } from "@elektra/core";
import { isTerminal } from "./descriptors.js";
import { Failure } from "./exit.js";
import type { Session } from "./session.js";
import { didYouMean } from "./suggestions.js";

/** As with a missing key, only a terminal is told what was probably meant. */
export async function missingMountpoint(
  { database }: Session,
  name: KeyName,
  exitCode: number,
  message: string,
): Promise<Failure> {
  const names = isTerminal(2) ? (await database.table()).entries.map((entry) => entry.name) : [];
  const namesake = names.find((other) => other.withNamespace(name.namespace).equals(name));
  return new Failure(
    exitCode,
    message + (namesake ? `\nDid you mean ${namesake.toString()}?` : didYouMean(name.toString(), names.map(String))),
  );
}
