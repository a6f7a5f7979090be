import httpBackend from "@elektra/plugin-http_backend";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { authority } from "../../curlget/test/certificates.js";
import { fileServer } from "../../curlget/test/server.js";

test("reads over TLS if it is given the private CA", async () => {
  const { ca, issue } = authority();
  const server = await fileServer({ tls: issue("server") });
  server.put("/app", '{"port": 80}');
  const { kdb, mount, close } = await scratchDatabase({ plugins: [httpBackend] });
  onTestFinished(close);
  const definition = { url: `${server.origin}/app`, decoder: "json" };
  await mount("system:/wary", { backend: "http_backend", definition });
  await mount("system:/app", { backend: "http_backend", definition: { ...definition, "tls/ca": ca.files.cert } });
  await expect(kdb.get("system:/wary")).rejects.toThrow("not trusted. Name its CA's file in the option tls/ca");
  expect((await kdb.get("system:/app")).lookup("system:/app/port").text).toBe("80");
});
