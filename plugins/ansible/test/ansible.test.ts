import { Key, KeyName, KeySet } from "@elektra/core";
import ansible from "@elektra/plugin-ansible";
import { exportedText, pluginSuite } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";

for (const { name, run } of pluginSuite(ansible)) test(name, run);

const exported = (keys, config) => exportedText(ansible, keys, { config });
const tasksOf = async (keys) =>
  parse(await exported(keys, { playbook: "0" }), {
    version: "1.1",
    customTags: [{ tag: "!unsafe", resolve: (text) => text }],
  });

test("a playbook sets values and metadata, and removes keys", async () => {
  const keys = [
    new Key("user:/app", "main", { "check/range": "1-9" }),
    new Key("user:/app/a\\/b/%/#0", "29"),
    new Key("user:/app/old", null, { "elektra/removed": "true" }),
    new Key("system:/", "yes"),
  ];
  expect(await exported(keys, { "playbook/name": "Roles: all", "playbook/hosts": "web", "task/main/name": "Go" }))
    .toBe(String.raw`---
- name: "Roles: all"
  hosts: web
  collections:
    - elektra_initiative.libelektra
  tasks:
    - name: Go
      elektra:
        keys:
          - user:
              app:
                - value: main
                - meta:
                    check:
                      range:
                        - value: "1-9"
                - keys:
                    "a\\/b":
                      "%":
                        "#0":
                          - value: "29"
                    old:
                      - remove: true
          - system:
              - value: "yes"
...
`);
});

test("mounts come first and the recording last, and what describes this installation is left out", async () => {
  const local = ["modules/dump", "version/constants", "record/config/active"].map(
    (path) => new Key(`system:/elektra/${path}`, Uint8Array.of(1)),
  );
  const names = ["user:/elektra/record/session/a", "user:/a", "system:/elektra/mountpoints/m"];
  const empty = [{ value: "" }];
  const tasks = await tasksOf([...local, ...names.map((name) => new Key(name))]);
  expect(tasks.map(({ name, elektra }) => [name, elektra.keys])).toEqual([
    ["Mount Configuration", [{ system: { elektra: { mountpoints: { m: empty } } } }]],
    ["Set Elektra Keys", [{ user: { a: empty } }]],
    ["Set session recording state", [{ user: { elektra: { record: { session: { a: empty } } } } }]],
  ]);
  expect(await exported(local)).toBe("");
});

test.each(["{{ 1 + 1 }}", "a{% raw %}", "{# b #}"])("%s is no template as a name, value or metadata", async (text) => {
  const playbook = await exported([new Key(KeyName.of("user", [text]), text, { note: text })]);
  expect(playbook.split(`!unsafe "${text}"`)).toHaveLength(4);
});

test("a variable's default stays outside of the template unless it is harmless", async () => {
  const keys = ["8080", "') ~ {{ 1 }}", "True"].map(
    (value, at) => new Key(`user:/k${at}`, value, { "elektra/export/variable": "app.v" }),
  );
  const [{ elektra, vars }] = await tasksOf(keys);
  expect(Object.values(elektra.keys[0].user).map(([{ value }]) => value)).toEqual([
    "{{ app.v | default('8080') }}",
    "{{ app.v | default(elektra_default_1) | string }}",
    "{{ app.v | default(elektra_default_2) | string }}",
  ]);
  expect(vars).toEqual({ elektra_default_1: "') ~ {{ 1 }}", elektra_default_2: "True" });
  expect(await exported(keys)).toContain("elektra_default_1: !unsafe ");
});

test("a variable for a null value has no default", async () => {
  expect(await exported([new Key("user:/k", null, { "elektra/export/variable": "v" })])).toContain(
    '"{{ v | string }}"',
  );
});

test("a YAML parser finds every name and value as it was", async () => {
  const awkward = ["", "no", "~", "1.10", "010", "1:30", "2024-01-01", "<<", "=", "a: b", "a #b", "a ", "\x85\u2028"];
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string(), fc.constantFrom(...awkward, "x".repeat(1100)));
  const parts = fc.array(
    text.filter((part) => !part.includes("\0")),
    { maxLength: 3 },
  );
  const valuesIn = (node, name) => {
    if (!Array.isArray(node))
      return Object.entries(node).flatMap(([part, child]) => valuesIn(child, `${name}/${part}`));
    return node.flatMap((item) => (item.keys ? valuesIn(item.keys, name) : [[name, item.value]]));
  };
  const property = fc.asyncProperty(fc.array(fc.tuple(parts, text), { minLength: 1 }), async (pairs) => {
    const keys = new KeySet(pairs.map(([path, value]) => new Key(KeyName.of("user", ["app", ...path]), value)));
    const [{ elektra }] = await tasksOf(keys);
    expect(new Map(valuesIn(elektra.keys[0].user, "user:"))).toEqual(
      new Map(Array.from(keys, ({ name, value }) => [name.toString(), value])),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test.each([
  [new Key("user:/a", Uint8Array.of(1)), /holds bytes/],
  [new Key("user:/a", null), /is null/],
  [new Key("user:/a", "\udce4"), /not Unicode/],
  [new Key("/a"), /no namespace/],
  [new Key(`user:${"/a".repeat(1001)}`), /levels deep/],
  [new Key("user:/a", "", { "elektra/export/variable": "a }}" }), /not the name of a variable/],
])("refuses unfit key %# by name", async (key, message) => {
  await expect(exported([key])).rejects.toMatchObject({
    code: "C03200",
    key: key.name.toString(),
    message: expect.stringMatching(message),
  });
});
