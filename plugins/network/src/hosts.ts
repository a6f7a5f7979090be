import dns from "node:dns/promises";
import { isIP } from "node:net";
import { domainToASCII } from "node:url";
import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";
import { failureOf, LIMIT_SECONDS } from "./deadline.js";

const LONGEST_NAME = 254;

function isHostName(text: string): boolean {
  if (text.length > LONGEST_NAME) return false;
  const ascii = /^[\0-\x7f]*$/.test(text) || /[^\w.\x80-\uffff-]/.test(text) ? text : domainToASCII(text);
  const labels = ascii.replace(/\.$/, "").split(".");
  // The resolver would read a name that ends in a number as an address: 127.1, or 0x7f000001.
  if (/^(?:\d+|0x[\da-f]*)$/i.test(labels.at(-1) ?? "")) return false;
  return labels.every((label) => /^\w(?:[\w-]{0,61}\w)?$/.test(label));
}

const contract = { name: "network", description: "Checks hosts", metadata: ["check/ipaddr"] };

/** What can be told about a host without the network. */
export const hostForm: Plugin = defineCheck({
  ...contract,
  check(key, { reject, mismatch }) {
    const family = key.getMeta("check/ipaddr");
    if (family === undefined) return;
    const version = isIP(key.text);
    if (family === "") {
      if (version === 0 && !isHostName(key.text)) mismatch("must be an IP address or a host name");
    } else if (!/^ipv[46]$/i.test(family)) {
      reject(
        `has the unknown address family ${JSON.stringify(family)}. Use ipv4, ipv6, or an empty value for any host`,
      );
    } else if (!family.endsWith(String(version))) mismatch(`must be an IPv${family.slice(3)} address`);
  },
});

/** Looks up the names that `hostForm` has passed. Its state is the names that were found. */
export const hostLookup: Plugin = defineCheck<Set<string>>({
  ...contract,
  check(key, { state: found, mismatch }) {
    if (key.getMeta("check/ipaddr") !== "" || isIP(key.text) !== 0 || found.has(key.text)) return;
    return failureOf(dns.lookup(key.text)).then((failure) => {
      if (failure === "late") mismatch(`its lookup took more than ${LIMIT_SECONDS} seconds`, ErrorCode.Resource);
      if (failure !== undefined) mismatch(`must be a host that can be found, and the lookup gave ${failure}`);
      found.add(key.text);
    });
  },
});
