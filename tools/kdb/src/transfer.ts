import type { Key, KeySet } from "@elektra/core";
import { missingKey } from "./missing-key.js";
import type { Session } from "./session.js";

/** What cp and mv share: finds the keys at `from`, renames copies of them to `to`, and lets `apply` place those. */
export async function transfer(
  session: Session,
  [from = "", to = ""]: readonly string[],
  apply: (keys: KeySet, originals: readonly Key[], copies: readonly Key[]) => void,
): Promise<void> {
  const source = session.storedName(from);
  const destination = session.storedName(to);
  const { recursive } = session.options;
  session.requireFile();
  const renamed = await session.update({ parents: [source, destination], exact: !recursive }, async (keys) => {
    const originals = [...keys.below(source)].filter(({ name }) => recursive === true || name.equals(source));
    if (originals.length === 0)
      throw await missingKey(session, source, `No key to copy found below '${source.toString()}'`);
    const copies = originals.map((key) => key.withName(destination.join(key.name.relativeTo(source))));
    apply(keys, originals, copies);
    return originals.map(
      ({ name }, index) => `key: ${name.toString()} will be renamed to: ${String(copies[index]?.name)}`,
    );
  });
  for (const line of renamed) session.output.explain(line);
}
