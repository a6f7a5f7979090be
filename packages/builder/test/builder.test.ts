import { fromObject, keyBuild, ksBuild, toObject } from "@elektra/builder";
import { Key } from "@elektra/core";
import fc from "fast-check";
import { expect, test } from "vitest";

test("keyBuild takes a name or its pieces, and ksBuild keys or collections", () => {
  const key = keyBuild({ namespace: "system", parts: ["a/b", "c"] }, "1", { type: "long" });
  expect(key).toEqual(new Key("system:/a\\/b/c", "1", { type: "long" }));
  const keys = ksBuild(key, [keyBuild({ parts: ["x"] })], ksBuild(keyBuild("/x", "last")));
  expect(Array.from(keys, ({ value }) => value)).toEqual(["last", "1"]);
});

test("toObject undoes fromObject", () => {
  const name = fc.oneof(fc.constantFrom("__proto__", "constructor", "#0", "", "a/b"), fc.string());
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        fc.string(),
        fc.boolean(),
        fc.double({ noNaN: true, min: -1e15, max: 1e15 }),
        fc.uint8Array(),
        fc.constantFrom(null, "1", 2n ** 63n, 1e20),
      ),
      fc.array(tie("value")),
      fc.array(fc.tuple(name, tie("value"))).map((entries) => Object.fromEntries(entries)),
    ),
  }));
  fc.assert(
    fc.property(value, (each) => void expect(toObject(fromObject("user:/app", each), "/app")).toEqual(each)),
    { seed: 1, numRuns: 500 },
  );
});

test("__proto__ is a name like any other", () => {
  const object = toObject(ksBuild(keyBuild("user:/__proto__/polluted", "yes")), "user:/");
  expect([JSON.stringify(object), Object.getPrototypeOf(object), {}.polluted]).toEqual([
    '{"__proto__":{"polluted":"yes"}}',
    Object.prototype,
    undefined,
  ]);
});

test("a cascading parent merges the namespaces, with defaults", () => {
  const keys = ksBuild(
    fromObject("system:/app", { host: "a", port: 80, list: [1, 2, 3] }),
    fromObject("user:/app", { port: 81, list: [9] }),
    keyBuild("spec:/app/tls", "", { default: "no", type: "boolean" }),
    keyBuild("spec:/app/unset"),
  );
  expect(toObject(keys, "/app")).toEqual({ host: "a", port: 81, tls: false, list: [9] });
});

test("a key with a value and children keeps both", () => {
  const object = toObject(ksBuild(keyBuild("user:/a", "v"), keyBuild("user:/a/b", "w")), "user:/");
  expect(object).toEqual({ a: { ___dirdata: "v", b: "w" } });
  expect(fromObject("user:/", object).lookup("user:/a").value).toBe("v");
});

test("what no key can hold is refused by name", () => {
  const loop = {};
  loop.self = loop;
  expect(() => fromObject("user:/", { when: new Date() })).toThrow(/user:\/when is a Date/);
  expect(() => fromObject("user:/", [NaN])).toThrow(/#0 is NaN/);
  expect(() => fromObject("user:/", loop)).toThrow(/contains itself/);
  expect(() => toObject(ksBuild(keyBuild("user:/n", "x", { type: "long" })), "/")).toThrow(
    /user:\/n is not a valid long/,
  );
});
