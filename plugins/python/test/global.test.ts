import { Key, KeySet } from "@elektra/core";
import { scratchDatabase } from "@elektra/testing";
import { expect, test } from "vitest";

test("as a global plugin too, it runs no script that the working directory chooses", async () => {
  const contract = new KeySet([new Key("system:/elektra/contract/mountglobal/python/script", "check.py")]);
  contract.append(new Key("system:/elektra/contract/mountglobal/python"));
  const read = scratchDatabase({ contract }).then(({ kdb, close }) => kdb.get("user:/a").finally(close));
  await expect(read).rejects.toThrow('the absolute path of a file that exists, not "check.py"');
});
