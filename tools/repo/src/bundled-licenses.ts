import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

function noticeOf(folder: string): string {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Record<string, unknown>;
  const texts = readdirSync(folder)
    .filter((file) => /^(?:licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [["name", "version", "license"].map((field) => String(manifest[field])).join(" "), ...texts].join("\n\n");
}

/** The licences of the libraries that these files belong to. Whoever passes on a bundle must pass on these. */
export function bundledLicenses(files: Iterable<string>): string {
  const folders = [...files].flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  return `${[...new Set(folders)]
    .map(noticeOf)
    .sort()
    .join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
