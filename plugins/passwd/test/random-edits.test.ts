import { Key } from "@elektra/core";
import passwd from "@elektra/plugin-passwd";
import { memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const FIELDS = ["passwd", "uid", "gid", "gecos", "home", "shell"];
const text = fc.string({ unit: fc.constantFrom(..."a #,/é\t"), maxLength: 3 });
const id = fc.constantFrom("0", "007", "65534", "-2");
const values = fc.tuple(text, id, id, text, text, text);
const account = fc.record({
  above: fc.constantFrom("", "\n", "# note\n", "#a:x:0:0:::\n", "+@nis\n"),
  indent: fc.constantFrom("", " "),
  name: fc.constantFrom("a", "b", "c.d$"),
  before: values,
  after: fc.oneof(fc.constantFrom("same", "gone"), values),
});

test("random edits change the fields that were set and no other byte", async () => {
  const property = fc.asyncProperty(fc.array(account), fc.option(values), async (accounts, added) => {
    const line = ({ indent, name }, fields) => `${indent}${[name, ...fields].join(":")}\n`;
    const original = accounts.map((each) => each.above + line(each, each.before)).join("");
    const file = await memoryFile(passwd, original, { config: { index: "name" } });
    await file.update((keys) => {
      const put = (name, fields) => keys.append(FIELDS.map((field, at) => new Key(name.child(field), fields[at])));
      for (const [at, { name, after }] of accounts.entries()) {
        const count = accounts.slice(0, at + 1).filter((other) => other.name === name).length;
        const key = file.parent.child(count === 1 ? name : `${name}:${count}`);
        if (after === "gone") keys.cut(key);
        else if (after !== "same") put(key, after);
      }
      if (added) put(file.parent.child("new"), added);
    });
    const kept = accounts.map(
      ({ after, ...each }) => each.above + (after === "gone" ? "" : line(each, after === "same" ? each.before : after)),
    );
    expect(file.text).toBe(kept.join("") + (added ? line({ indent: "", name: "new" }, added) : ""));
    const keys = await file.get();
    expect(keys.size).toBe(7 * (accounts.filter(({ after }) => after !== "gone").length + (added ? 1 : 0)));
    if (added) expect(FIELDS.map((field) => keys.lookup(`user:/file/new/${field}`).value)).toEqual(added);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
