/** A format to measure, and the parsers that it is compared with. */
export interface Subject {
  /** One section of a file. The file is `join` of many. */
  readonly section: (index: number) => string;
  readonly join: (sections: readonly string[]) => string;
  /** One plain parse, by name. The library that the plugin stands on comes first, and the fastest last. */
  readonly parsers: () => Promise<Record<string, (text: string) => unknown>>;
}

export const SUBJECTS: Readonly<Record<string, Subject>> = {
  json: {
    section: (index) =>
      `  "service${index}": {\n    "host": "host-${index}.example.org",\n    "port": ${8000 + (index % 1000)},\n` +
      `    "enabled": true,\n    "tags": ["web", "internal"],\n    "description": "Answers the requests of group ${index}"\n  }`,
    join: (sections) => `{\n${sections.join(",\n")}\n}\n`,
    // The plugin has its own parser, so the usual library with offsets stands in.
    parsers: async () => ({ "jsonc-parser": (await import("jsonc-parser")).parseTree, "JSON.parse": JSON.parse }),
  },
  yaml: {
    section: (index) =>
      `service${index}:\n  host: host-${index}.example.org\n  port: ${8000 + (index % 1000)} # behind the proxy\n` +
      `  enabled: true\n  tags: [web, internal]\n  description: "Answers the requests of group ${index}"\n`,
    join: (sections) => sections.join(""),
    parsers: async () => ({ "js-yaml": (await import("js-yaml")).load }),
  },
  toml: {
    section: (index) =>
      `[service${index}]\nhost = "host-${index}.example.org"\nport = ${8000 + (index % 1000)} # behind the proxy\n` +
      `enabled = true\ntags = ["web", "internal"]\ndescription = "Answers the requests of group ${index}"\n`,
    join: (sections) => sections.join("\n"),
    // The plugin has its own parser, so the usual library with offsets stands in.
    parsers: async () => ({
      "toml-eslint-parser": (await import("toml-eslint-parser")).parseTOML,
      "smol-toml": (await import("smol-toml")).parse,
    }),
  },
};
