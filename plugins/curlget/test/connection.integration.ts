import { expect, test } from "vitest";
import { authority } from "./certificates.js";
import { document, mounted } from "./mounted.js";
import { fileServer, redirect } from "./server.js";

test("reads and writes over TLS with a private CA, and trusts no other", async () => {
  const { ca, issue } = authority();
  const server = await fileServer({ tls: issue("server") });
  for (const config of [{}, { "tls/ca": authority().ca.files.cert }, { "ssl/verify": "0" }])
    await expect((await mounted(server, config)).get()).rejects.toThrow(/certificate/);
  expect(server.requests).toEqual([]);
  await (await mounted(server, { "tls/ca": ca.files.cert })).set("1");
  expect(JSON.parse(server.text("/app.json"))).toEqual({ a: "1" });
});

test("refuses a certificate for another host", async () => {
  const { ca, issue } = authority();
  const server = await fileServer({ tls: issue("server", "DNS:other.invalid") });
  await expect((await mounted(server, { "tls/ca": ca.files.cert })).get()).rejects.toThrow("for another host");
});

test("does not follow a redirect from HTTPS to HTTP", async () => {
  const { ca, issue } = authority();
  const [server, plain] = [await fileServer({ tls: issue("server") }), await fileServer()];
  server.intercept = redirect("/app.json", `${plain.origin}/app.json`);
  await expect((await mounted(server, { "tls/ca": ca.files.cert })).get()).rejects.toThrow("from HTTPS to HTTP");
  expect(plain.requests).toEqual([]);
});

test("shows its client certificate to the mounted origin only", async () => {
  const { ca, issue } = authority();
  const tls = { ...issue("server"), ca: ca.cert, requestCert: true };
  const [server, other] = [await fileServer({ tls }), await fileServer({ tls })];
  const { cert, key } = issue("client").files;
  const { get } = await mounted(server, { "tls/ca": ca.files.cert, "tls/cert": cert, "tls/key": key });
  server.put("/app.json", document("1"));
  expect(await get()).toBe("1");
  server.intercept = redirect("/app.json", `${other.origin}/app.json`);
  await expect(get()).rejects.toMatchObject({ code: "C01100" });
  expect(other.requests).toEqual([]);
});

test("says so if the server does not speak TLS", async () => {
  const server = await fileServer();
  const { get } = await mounted(server, {}, `${server.origin.replace("http", "https")}/app.json`);
  await expect(get()).rejects.toThrow("Check https:// against http://");
});

test("stops reading an answer of no stated length at the size limit", async () => {
  const server = await fileServer();
  const { get } = await mounted(server, { timeout: "50" });
  const chunk = Buffer.alloc(1 << 20, " ");
  server.intercept = (_, response) => {
    const more = () => response.write(chunk, (error) => error || more());
    more();
    return true;
  };
  await expect(get()).rejects.toThrow("larger than 256 MiB");
});
