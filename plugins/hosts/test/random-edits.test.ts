import { Key } from "@elektra/core";
import hosts from "@elektra/plugin-hosts";
import { memoryFile, valuesOf } from "@elektra/testing";
import { assertLineEdits } from "@elektra/testing/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const name = fc.constantFrom(..."abcdef");
const address = fc.constantFrom("10.0.0.1", "127.0.0.1", "192.168.100.200");
const entry = fc.record({
  name,
  address,
  above: fc.array(fc.constantFrom("", " \t", "# note", "\t#1.1.1.1 a", "2.2.2.2"), { maxLength: 2 }),
  indent: fc.constantFrom("", "", " "),
  gap: fc.constantFrom(" ", "\t", "     "),
  tail: fc.constantFrom("", " ", "#x", "\t# why"),
});
const entries = fc.uniqueArray(entry, { selector: (each) => each.name });

test("random edits read as intended, and leave comments and other lines as they were", async () => {
  const edit = fc.record({
    key: name.map((host) => `ipv4/${host}`),
    value: fc.option(address, { nil: undefined, freq: 3 }),
  });
  const property = fc.asyncProperty(
    entries,
    fc.array(fc.array(edit, { maxLength: 3 }), { maxLength: 3 }),
    async (all, batches) => {
      const pieces = all.flatMap(({ name, address, above, indent, gap, tail }) => [
        ...above.map((text) => ({ text })),
        {
          text: indent + address + gap + name + tail,
          key: `ipv4/${name}`,
          value: address,
          comment: tail.trim() || undefined,
        },
      ]);
      await assertLineEdits(hosts, [{ text: "# hosts", key: "", value: "" }, ...pieces, { text: "# end" }], batches);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("any mix of new orders, aliases and comments arrives, and no line is lost", async () => {
  const wish = fc.record({
    order: fc.nat(),
    aliases: fc.subarray(["x", "y", "z"]),
    note: fc.option(fc.constantFrom("n", " #")),
  });
  const property = fc.asyncProperty(entries, fc.array(wish, { minLength: 6, maxLength: 6 }), async (all, wishes) => {
    const text = all.map(({ name, address, above, gap, tail }) =>
      [...above, [address, name, "x", "y"].join(gap) + tail, ""].join("\n"),
    );
    const file = await memoryFile(hosts, text.join(""));
    const sorted = all.map((each, at) => ({ ...each, ...wishes[at] })).sort((a, b) => a.order - b.order);
    await file.update((keys) => {
      for (const [at, { name, aliases, note }] of sorted.entries()) {
        const host = keys.cut(`user:/file/ipv4/${name}`).at(0);
        host.setMeta("order", String(at + 1));
        if (note) host.setMeta("comment/#9", note);
        keys.append([host, ...aliases.map((alias) => new Key(host.name.child(alias)))]);
      }
    });
    const wanted = sorted.flatMap(({ name, address, aliases }) =>
      [name, ...aliases.map((alias) => `${name}/${alias}`)].map((path) => [path, address]),
    );
    expect(valuesOf(await file.get(), "user:/file/ipv4")).toEqual(Object.fromEntries(wanted));
    const pattern = sorted.map(({ name, address, above, gap, tail, note }) =>
      [...above, ...(note ? [`#${note}`] : []), `${address}${gap}${name}(\\s+[xyz])*${tail}`, ""].join("\n"),
    );
    expect(file.text).toMatch(new RegExp(`^${pattern.join("")}$`));
  });
  await fc.assert(property, { seed: 2, numRuns: 150 });
});

test("the keys of any file can replace those of any other, as in an import", async () => {
  const text = fc.tuple(entries, fc.constantFrom("", "# end\n", "\n#\n")).map(([all, end]) => {
    const lines = all.flatMap(({ name, address, above, gap, tail }, at) => [
      ...above,
      `${address}${gap}${name}${at % 2 ? " x" : ""}${tail}`,
    ]);
    return lines.map((line) => `${line}\n`).join("") + end;
  });
  const summary = (keys) =>
    [...keys.below("user:/file/ipv4")].map((key) => [
      key.name.toString(),
      key.value,
      key.getMeta("order"),
      key.getMeta("comment/#0"),
    ]);
  const property = fc.asyncProperty(text, text, async (before, after) => {
    const file = await memoryFile(hosts, before);
    const imported = await (await memoryFile(hosts, after)).get();
    await file.update((keys) => {
      keys.cut(file.parent);
      keys.append(imported);
    });
    expect(summary(await file.get())).toEqual(summary(imported));
  });
  await fc.assert(property, { seed: 3, numRuns: 100 });
});
