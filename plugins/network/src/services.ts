import { readFileSync } from "node:fs";

export const SERVICES_FILE: string =
  process.platform === "win32"
    ? `${process.env.SystemRoot ?? "C:\\Windows"}\\System32\\drivers\\etc\\services`
    : "/etc/services";

/** The port of each name and alias. As in getservbyname, the first entry wins, whatever its protocol. */
export function readServices(): ReadonlyMap<string, number> {
  const ports = new Map<string, number>();
  let text: string;
  try {
    text = readFileSync(SERVICES_FILE, "utf8");
  } catch {
    // Small containers have no such file, and so know no names.
    return ports;
  }
  for (const line of text.split("\n")) {
    const [name = "", address = "", ...aliases] = line.replace(/#.*/s, "").trim().split(/\s+/);
    const port = /^(\d+)\//.exec(address)?.[1];
    if (port === undefined) continue;
    for (const alias of [name, ...aliases]) if (!ports.has(alias)) ports.set(alias, Number(port));
  }
  return ports;
}
