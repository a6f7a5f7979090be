import { Key, KeyName, KeySet } from "@elektra/core";
import { borrowKeys, snapshotKeys } from "@elektra/core/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const path = fc.array(fc.constantFrom("a", "b", "a.b", "#_10"), { maxLength: 3 }).map((parts) => `/${parts.join("/")}`);
const stored = fc.tuple(fc.constantFrom("dir:", "user:", "system:"), path).map((pieces) => pieces.join(""));
const step = fc.record({
  action: fc.constantFrom(
    "append",
    "append",
    "appendAll",
    "lookup",
    "lookUpOften",
    "change",
    "remove",
    "cut",
    "below",
    "dup",
    "list",
  ),
  name: fc.oneof(stored, path),
  names: fc.array(stored, { minLength: 1, maxLength: 60, size: "max" }),
  value: fc.string({ maxLength: 2 }),
});

const pairs = (keys) => Array.from(keys, (key) => [key.name.toString(), key.value]);
const sorted = (entries) => [...entries].sort(([a], [b]) => KeyName.parse(a).compare(b));
const resolve = (model, name) =>
  ["", "dir:", "user:", "system:"].map((prefix) => prefix + name).find((full) => model.has(full));
const isWithin = (full, parent) =>
  `${parent.startsWith("/") ? full.replace(/^\w+:/, "") : full}/`.startsWith(parent.replace(/\/?$/, "/"));

test("a key set behaves as a sorted map does, also when it stands on a snapshot", () => {
  const property = fc.property(fc.array(stored), fc.array(step, { maxLength: 40, size: "max" }), (start, steps) => {
    const model = new Map(start.map((name) => [name, "start"]));
    const snapshot = snapshotKeys(new KeySet(start.map((name) => new Key(name, "start"))));
    const before = pairs(snapshot);
    const keys = borrowKeys(snapshot);
    const copies = [];
    for (const { action, name, names, value } of steps) {
      const found = resolve(model, name);
      const within = sorted(model).filter(([full]) => isWithin(full, name));
      if (action === "append" || action === "appendAll") {
        const added = action === "append" ? names.slice(0, 1) : names;
        keys.append(added.map((each) => new Key(each, value)));
        for (const each of added) model.set(each, value);
      } else if (action === "lookup" || action === "lookUpOften") {
        for (let i = action === "lookup" ? 1 : 25; i > 0; i--) expect(keys.lookup(name)?.value).toBe(model.get(found));
      } else if (action === "change" && found) {
        keys.lookup(name).value = value;
        model.set(found, value);
      } else if (action === "remove") {
        expect(keys.remove(name)?.name.toString()).toBe(found);
        model.delete(found);
      } else if (action === "cut" || action === "below") {
        expect(pairs(keys[action](name))).toEqual(within);
        if (action === "cut") for (const [full] of within) model.delete(full);
      } else if (action === "dup") copies.push([keys.dup(), sorted(model).map(([full]) => full)]);
      else expect([keys.size, keys.at(-1)?.name.toString()]).toEqual([model.size, sorted(model).at(-1)?.[0]]);
    }
    expect(pairs(keys)).toEqual(sorted(model));
    for (const [copy, names] of copies) expect(pairs(copy).map(([full]) => full)).toEqual(names);
    expect(pairs(snapshot)).toEqual(before);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a key may be in several sets, and a set may change while it is iterated", () => {
  const key = new Key("user:/a");
  const keys = new KeySet([key, new Key("user:/b")]);
  expect(keys.dup().below("/a").at(0)).toBe(key);
  for (const { name } of keys) keys.append(new Key(name.child("x"))).remove(name);
  expect(pairs(keys).map(([name]) => name)).toEqual(["user:/a/x", "user:/b/x"]);
});

test("filter gives the set's own keys, changed or not", () => {
  const keys = borrowKeys(snapshotKeys(new KeySet(["a", "b", "c"].map((name) => new Key(`user:/${name}`, name)))));
  keys.lookup("user:/a").value = "b";
  for (const key of keys.filter(({ value }) => value === "b")) key.value = "found";
  expect(pairs(keys).map(([, value]) => value)).toEqual(["found", "found", "c"]);
});

test("a lookup takes any spelling of a name and refuses an invalid one, however often it is asked", () => {
  const keys = new KeySet([new Key("user:/a/#_10", "x")]);
  for (let i = 0; i < 30; i++) {
    expect(["user:/a//#10", "/b/../a/#10"].map((name) => keys.lookup(name).value)).toEqual(["x", "x"]);
    expect(() => keys.lookup("constructor")).toThrow(/not a valid key name/);
  }
});

describe("a cascading lookup", () => {
  const found = (spec, ...names) =>
    new KeySet([new Key("spec:/a", "", spec), ...names.map((name) => (name instanceof Key ? name : new Key(name)))])
      .lookup("/a")
      ?.name.toString();

  test("tries proc, dir, user, system and default, and never gives the specification", () => {
    const names = ["proc:/a", "dir:/a", "user:/a", "system:/a", "default:/a"];
    expect([0, 1, 2, 3, 4, 5].map((skipped) => found({}, ...names.slice(skipped)))).toEqual([...names, undefined]);
  });

  test("takes overrides first, then the listed namespaces, then fallbacks, then the default", () => {
    const spec = {
      "override/#0": "/none",
      "override/#1": "/o",
      "namespace/#0": "system",
      "fallback/#0": "user:/f",
      default: "d",
    };
    const names = ["user:/o", "system:/a", "user:/f"];
    expect([0, 1, 2, 3].map((skipped) => found(spec, "user:/a", ...names.slice(skipped)))).toEqual([
      ...names,
      "default:/a",
    ]);
  });

  test("follows links through other specifications, but not in circles or to their defaults", () => {
    const other = new Key("spec:/b", "", { "override/#0": "/a", "fallback/#0": "/c", default: "d" });
    expect(found({ "override/#0": "/b" }, other, "user:/c", "user:/a")).toBe("user:/c");
    expect(found({ "override/#0": "/b" }, other, "user:/a")).toBe("user:/a");
  });

  test("makes a read-only default, and sees a specification change in place", () => {
    const keys = new KeySet([new Key("spec:/a", "", { default: "1", type: "long" }), new Key("user:/b", "2")]);
    for (let i = 0; i < 30; i++)
      expect([keys.lookup("/a").value, keys.lookup("/a").getMeta("type"), keys.size]).toEqual(["1", "long", 2]);
    expect(() => (keys.lookup("/a").value = "3")).toThrow(/Add a key in user:/);
    keys.lookup("spec:/a").setMeta("fallback/#0", "/b");
    expect(keys.lookup("/a").value).toBe("2");
  });

  test("reports a specification that makes no sense", () => {
    expect(() => found({ "fallback/#0": "b" })).toThrow(/spec:\/a has the fallback "b"/);
    expect(() => found({ "namespace/#0": "usr" })).toThrow(/usr: as a namespace/);
  });
});

test("thousands of keys that are added at once are sorted, and each is found", () => {
  const part = fc.string({ unit: fc.constantFrom(..."ab-.0é🔑/"), minLength: 1, maxLength: 9 });
  const names = fc.array(fc.array(part, { minLength: 1, maxLength: 3 }), { minLength: 1500, maxLength: 2000 });
  const property = fc.property(names, fc.boolean(), (all, isAscii) => {
    const lists = all.map((parts) => [
      "prefix",
      ...parts.map((each) => (isAscii ? each.replace(/[^ -~]|\//gu, "z") : each)),
    ]);
    const keys = new KeySet(lists.map((parts, at) => new Key(KeyName.of("user", parts), String(at))));
    const last = new Map(lists.map((parts, at) => [parts.join("\0"), at]));
    const expected = [...last]
      .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
      .map(([, at]) => String(at));
    expect(Array.from(keys, ({ value }) => value)).toEqual(expected);
    const found = [...last.values()].map((at) => keys.lookup(KeyName.of("cascading", lists[at]))?.value);
    expect(found).toEqual([...last.values()].map(String));
  });
  fc.assert(property, { seed: 5, numRuns: 6 });
});
