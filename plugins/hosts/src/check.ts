import { isIP } from "node:net";
import type { Key, KeyChange, KeyName, KeySet } from "@elektra/core";
import { commentFault } from "./comments.js";

/** Why a hosts file cannot hold a key that was added or changed. It continues the key's name. */
export function faultOf(key: Key, { before }: KeyChange, keys: KeySet, parent: KeyName): string | undefined {
  if (key.value instanceof Uint8Array) return "holds bytes, but a hosts file holds text";
  const [family, host, alias, deeper] = key.name.parts.slice(parent.parts.length);
  if ((family !== undefined && family !== "ipv4" && family !== "ipv6") || deeper !== undefined) {
    return "has no place in a hosts file. Name it ipv4/HOST or ipv6/HOST, or put an alias directly below those";
  }
  if (host === undefined && key.text !== "") return "only groups hosts, and cannot have a value";
  if (host !== undefined && !/^[^\s#]+$/.test(key.name.baseName)) {
    return "is not a host name: that is one word without #";
  }

  const isNewValue = key.value !== before?.value;
  if (alias !== undefined) {
    const address = keys.lookup(key.name.parent())?.value;
    if (address === undefined) return "is an alias of a host that does not exist. Set the host's address first";
    if (isNewValue && key.text !== "" && key.value !== address) {
      return "is an alias, and so has its host's address. Give it that or an empty value, or change the host";
    }
  } else if (host !== undefined && isNewValue && `ipv${isIP(key.text)}` !== family) {
    return family === "ipv4"
      ? "must be an IPv4 address, such as 192.0.2.1. IPv6 addresses go below ipv6/"
      : "must be an IPv6 address, such as 2001:db8::1. IPv4 addresses go below ipv4/";
  }
  return metadataFault(
    key,
    family === undefined ? "root" : host !== undefined && alias === undefined ? "host" : "other",
  );
}

function metadataFault(key: Key, kind: "root" | "host" | "other"): string | undefined {
  for (const [name, value] of key.metaEntries()) {
    let fault: string | undefined;
    if (name.startsWith("order"))
      fault = name === "order" && /^-?\d+$/.test(value) ? undefined : "must be a whole number";
    else if (kind === "other") fault = "only a host or the file's root can have";
    else if (kind === "root" && name === "comment/#0" && value !== "") fault = "needs a host's line. Use comment/#1";
    else fault = commentFault(name, value);
    if (fault !== undefined) return `has the metadata ${name}, which ${fault}`;
  }
  return undefined;
}
