import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import network from "@elektra/plugin-network";
import { memoryFile } from "@elektra/testing";
import { expect, test } from "vitest";

// These need the system's list of services, which Debian has in the package netbase.

async function store(value) {
  const file = await memoryFile(dump, undefined, { plugins: [network] });
  await file.update((keys) => keys.append(new Key("user:/file/a", value, { "check/port": "" })));
  return file.values();
}

test.each(["ssh", "www", "tftp"])("the service or alias %s is a port, and stays a name", async (name) => {
  expect(await store(name)).toEqual({ a: name });
});

test.each(["", "-1", "22d", "22/tcp", "#", "Remote", "no-such-service"])("%j is no service", async (name) => {
  await expect(store(name)).rejects.toThrow("or the name of a service in /etc/services");
});
