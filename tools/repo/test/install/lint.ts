import { readFileSync } from "node:fs";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { publint } from "publint";
import { formatMessage } from "publint/utils";

/** All that publint has to say of a tarball, suggestions included. */
export async function publintMessages(tarball) {
  const { messages, pkg } = await publint({ pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer } });
  return messages.map((message) => formatMessage(message, pkg));
}

/**
 * The profile esm-only of Are the Types Wrong. It knows only the resolvers of Node 10 and 16, which cannot require an
 * ES module. Node 20.20 can, and the tests with main.cts and main.cjs prove that.
 */
export async function typeProblems(tarball) {
  const { types, entrypoints, problems } = await checkPackage(createPackageFromTarballData(readFileSync(tarball)));
  if (!types) return ["no types"];
  return Object.values(entrypoints)
    .flatMap(({ resolutions }) => [resolutions["node16-esm"], resolutions.bundler])
    .flatMap(({ visibleProblems = [] }) => visibleProblems.map((index) => problems[index]));
}
