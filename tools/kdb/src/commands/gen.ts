import { jsonSchemaOfSpec, type Specification } from "@elektra/highlevel/internal";
import type { Command, Help } from "../command.js";
import { EXIT, Failure, UsageError } from "../exit.js";
import { shownMetadata } from "../key-display.js";
import { typeScriptModule } from "../typescript-module.js";

export const help: Help = {
  summary: "Print TypeScript types or a JSON Schema for a specification",
  details: [
    "The TypeScript module exports the type Configuration, and a schema for openConfig of @elektra/highlevel.",
    "Exits with 11 if there is no specification below NAME.",
  ].join("\n"),
  examples: {
    "Write types for an application": "kdb gen typescript /sw/shop > configuration.ts",
    "Print a JSON Schema for editors": "kdb gen json-schema /sw/shop",
  },
};

export const command: Command = {
  usage: "typescript|json-schema NAME",
  options: [],

  async run(session, [target, text = ""]) {
    if (target !== "typescript" && target !== "json-schema")
      throw new UsageError(`It writes typescript or json-schema, not ${String(target)}`);
    const root = session.name(text).withNamespace("spec");
    const specs = [...(await session.read({ parents: [root] })).keys];
    if (!specs.some(({ name }) => name.isBelow(root)))
      throw new Failure(EXIT.notFound, `There is no specification below ${root.toString()}`);
    const specification: Specification = Object.fromEntries(
      specs.map((key) => [key.name.relativeTo(root), Object.fromEntries(shownMetadata(key))]),
    );
    if (target === "typescript") session.output.write(typeScriptModule(root.withNamespace("cascading"), specification));
    else
      session.output.json({
        $schema: "https://json-schema.org/draft/2020-12/schema",
        ...jsonSchemaOfSpec(specification, "written"),
      });
  },
};
