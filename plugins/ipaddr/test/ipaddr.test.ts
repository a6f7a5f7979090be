import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import ipaddr from "@elektra/plugin-ipaddr";
import { checkSuite, memoryFile } from "@elektra/testing";
import { expect, test } from "vitest";

const suite = checkSuite(ipaddr, {
  valid: [{ value: "::1", meta: { "check/ipaddr": "" } }],
  invalid: [{ value: "::1", meta: { "check/ipaddr": "ipv4" } }],
});
for (const { name, run } of suite) test(name, run);

async function store(value, family) {
  const file = await memoryFile(dump, undefined, { plugins: [ipaddr] });
  await file.update((keys) => keys.append(new Key("user:/file/a", value, { "check/ipaddr": family })));
}

test.each([
  ["ipv4", ["0.0.0.0", "255.255.255.255"], ["256.0.0.1", "127.1", "010.0.0.1", "1.2.3.4\n", "1.2.3.4/8", "::1"]],
  ["IPv6", ["::", "2001:DB8::1", "::ffff:1.2.3.4"], ["1.2.3.4", ":::", "1::2::3", "[::1]", "fe80::1%eth0"]],
  ["", ["1.2.3.4", "1:2:3:4:5:6:7:8"], ["", null, "localhost", "1:2:3:4:5:6:7:8:9"]],
])("the family %j takes its addresses and no others", async (family, valid, invalid) => {
  for (const value of valid) await store(value, family);
  for (const value of invalid) await expect(store(value, family), value).rejects.toMatchObject({ code: "C03200" });
});

test("an unknown family is refused", async () => {
  await expect(store("1.2.3.4", "ipv8")).rejects.toThrow('unknown address family "ipv8"');
});
