import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

export const ROOT: string = join(import.meta.dirname, "../../..");

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly private?: boolean;
  readonly exports?: Readonly<Record<string, string | { readonly types: string; readonly default: string }>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
  readonly peerDependenciesMeta?: Readonly<Record<string, { readonly optional?: boolean }>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

export interface Package {
  readonly folder: string;
  readonly group: string;
  readonly manifest: Manifest;
}

export function workspacePackages(): Package[] {
  return ["packages", "plugins", "tools"].flatMap((group) =>
    readdirSync(join(ROOT, group))
      .map((name) => join(ROOT, group, name))
      .filter((folder) => existsSync(join(folder, "package.json")))
      .map((folder) => ({
        folder,
        group,
        manifest: JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest,
      })),
  );
}

export interface EntryPoint {
  /** Its file, without folder and extension: `index`, `plugin`, `internal`. */
  readonly name: string;
  readonly declarations: string;
}

export function entryPoints({ folder, manifest }: Package): EntryPoint[] {
  return Object.values(manifest.exports ?? {}).flatMap((target) =>
    typeof target === "string"
      ? []
      : [{ name: basename(target.types, ".d.ts"), declarations: join(folder, target.types) }],
  );
}
