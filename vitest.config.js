import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    // Integration tests need more than Node (other programs, or root), or are too long for each change.
    include: [`{packages,plugins,tools}/*/test/**/*.${mode === "integration" ? "integration" : "test"}.ts`],
    // Tests import the built packages, and Node must load those, so that there is one copy of each.
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    setupFiles: ["tools/repo/test/setup.ts"],
    maxWorkers: "100%",
    testTimeout: 60_000,
    // It slows the start of every process that a test runs, and no test uses TLS.
    env: { NODE_EXTRA_CA_CERTS: "" },
  },
}));
