import { isIP } from "node:net";
import { defineCheck, type Plugin } from "@elektra/core/plugin";

const FAMILIES = new Map([
  ["", { versions: [4, 6], noun: "an IP address such as 192.0.2.1 or 2001:db8::1" }],
  ["ipv4", { versions: [4], noun: "an IPv4 address such as 192.0.2.1" }],
  ["ipv6", { versions: [6], noun: "an IPv6 address such as 2001:db8::1" }],
]);

/** Checks that a value is an IP address of the family that its `check/ipaddr` names. */
const ipaddr: Plugin = defineCheck({
  name: "ipaddr",
  description: "Checks that values are IP addresses",
  metadata: ["check/ipaddr"],

  check(key, { reject, mismatch }) {
    const family = key.getMeta("check/ipaddr");
    if (family === undefined) return;
    const { versions, noun } =
      FAMILIES.get(family.toLowerCase()) ??
      reject(`has the unknown address family ${JSON.stringify(family)}. Use ipv4, ipv6, or an empty value for both`);
    // isIP also takes a zone, as in fe80::1%eth0.
    if (key.text.includes("%") || !versions.includes(isIP(key.text))) mismatch(`must be ${noun}`);
  },
});

export default ipaddr;
