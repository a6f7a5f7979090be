import { APPLICATION } from "./application.js";

// What users install, with all that they get for it, and a program for it. A line that must not compile shows
// that the types are more than `any`.

const plugins = (...names) => names.map((name) => `plugin-${name}`);
const KDB = ["core", "kdb", ...plugins("backend", "dump", "recorder", "resolver", "spec", "sync", "type")];

export const PROJECTS = {
  core: {
    words: ["core"],
    ours: ["core"],
    libraries: [],
    imports: { "@elektra/core": "Key, KeySet", "@elektra/core/plugin": "defineCheck" },
    body: `
      const keys = new KeySet([new Key("user:/shop/port", "81")]);
      // @ts-expect-error
      keys.nothing;
      const { name } = defineCheck({ name: "port", description: "A port", metadata: ["check/port"], check() {} });
      console.log(keys.lookup("/shop/" + name)?.text);`,
  },
  builder: {
    words: ["builder"],
    ours: ["builder", "core"],
    libraries: [],
    imports: { "@elektra/core": "KeySet", "@elektra/builder": "fromObject" },
    body: `
      const keys = fromObject("user:/shop", { port: 81 });
      // @ts-expect-error
      keys.nothing;
      console.log(keys instanceof KeySet && keys.lookup("/shop/port")?.text);`,
  },
  format: {
    words: ["kdb", "yaml"],
    ours: [...KDB, "plugin-yaml"],
    libraries: ["fs-native-extensions", "js-yaml"],
    imports: { "@elektra/core": "Key", "@elektra/kdb": "Kdb" },
    body: `
      const kdb = await Kdb.open();
      // @ts-expect-error
      kdb.nothing;
      await kdb.update("/shop", (keys) => keys.append(new Key("user:/shop/port", "81")));
      console.log((await kdb.get("/shop")).lookup("/shop/port")?.text);
      await kdb.close();`,
  },
  highlevel: {
    words: ["highlevel"],
    others: ["zod@4.6.7"],
    ours: [
      ...KDB,
      "builder",
      "highlevel",
      ...plugins("base64", "gopts", "json", "length", "range", "toml", "validation"),
    ],
    libraries: ["@standard-schema/spec", "fs-native-extensions", "re2js"],
    ...APPLICATION,
  },
  cli: { words: ["cli"], ours: ["cli"], libraries: ["fs-native-extensions"] },
};
