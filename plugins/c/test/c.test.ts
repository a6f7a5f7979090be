import { Key } from "@elektra/core";
import c from "@elektra/plugin-c";
import { exportedText, pluginSuite } from "@elektra/testing";
import { expect, test } from "vitest";

for (const { name, run } of pluginSuite(c)) test(name, run);

const source = (...keys) => exportedText(c, keys);

test("lays out a key set as libelektra does", async () => {
  expect(await source()).toBe("ksNew (0,\n\tKS_END);\n");
  expect(await source(new Key("user:/a\\/b", "1", { type: "long" }), new Key("/empty"))).toBe(
    'ksNew (2,\n\tkeyNew ("/empty", KEY_END),\n' +
      '\tkeyNew ("user:/a\\\\/b", KEY_VALUE, "1", KEY_META, "type", "long", KEY_END),\n\tKS_END);\n',
  );
});

test.each([
  ['"); exit (1); ("\\', String.raw`KEY_VALUE, "\"); exit (1); (\"\\"`],
  ["??/\r\n\t\x01", String.raw`KEY_VALUE, "\?\?/\r\n\t\x01"`],
  ["grüße", String.raw`KEY_VALUE, "gr\xc3\xbc\xc3\x9f" "e"`],
  ["💀\udce4x", String.raw`KEY_VALUE, "\xf0\x9f\x92\x80\xe4x"`],
  [Uint8Array.of(0, 49, 255), String.raw`KEY_BINARY, KEY_SIZE, (size_t) 3, KEY_VALUE, "\x00" "1\xff"`],
  [null, "KEY_BINARY"],
])("%j is written as %s", async (value, text) => {
  expect((await source(new Key("/a", value))).split("\n")[1]).toBe(`\tkeyNew ("/a", ${text}, KEY_END),`);
});

test.each([
  ["a\0b", {}],
  ["", { note: "a\0b" }],
  ["\ud800", {}],
])("refuses %j with %j by name", async (value, meta) => {
  await expect(source(new Key("user:/a", value, meta))).rejects.toMatchObject({ code: "C03200", key: "user:/a" });
});
