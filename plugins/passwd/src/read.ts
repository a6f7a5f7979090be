import type { Key, KeyName } from "@elektra/core";
import { type Line, splitLines } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { type Account, accountNamer, FIELDS, ID, type Index, isId, keysOf } from "./accounts.js";

export interface AccountLine extends Line {
  readonly name: KeyName;
  readonly account: Account;
  readonly indent: string;
}

export function read(text: string, { parent, state: index, add, fail }: ReadContext<Index>): AccountLine[] {
  const nameOf = accountNamer(parent, index);
  const found: AccountLine[] = [];
  for (const line of splitLines(text)) {
    const entry = line.text.trimStart();
    // Lines that start with + or - refer to the accounts of NIS.
    if (/^(?:$|[#+-])/.test(entry)) continue;
    const account = entry.split(":");
    const indent = line.text.slice(0, -entry.length);
    if (account.length !== FIELDS.length || account[0] === "" || entry.includes("\0")) {
      fail(`Write an account as ${FIELDS.join(":")}, or start the line with #`, line.start);
    }

    const name = nameOf(account);
    let offset = line.start + indent.length;
    const keys = keysOf(name, account, index);
    for (const [at, field] of FIELDS.entries()) {
      const value = account[at] ?? "";
      if (isId(field) && !ID.test(value.trim())) fail(`The ${field} must be a whole number`, offset);
      add(keys[at] as Key, offset);
      offset += value.length + 1;
    }
    found.push({ ...line, name, account, indent });
  }
  return found;
}
