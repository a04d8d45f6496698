import t from "tap";
import { submitCorim } from "../../dist/index.js";
import { proxyFor } from "../../src/provisioning/proxy.js";
import { Secrets } from "../../src/provisioning/secrets.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { cbor, corimNotation, errorsOf } from "../support/samples.js";
import { everyStep, serve, serveProxy } from "../support/server.js";
import { pki } from "../support/tls.js";

const corim = cbor(corimNotation());
const files = { "c.cbor": corim };
const line = (origin) => `corim submit -f c.cbor -s ${origin} -a oauth2 -C c -S s -T ${origin}/token`;
// The example of RFC 7617.
const withUser = (origin) => origin.replace("//", "//Aladdin:open%20sesame@");
const credentials = "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==";
// The test's proxy takes every host for 127.0.0.1. Loopback itself is never proxied.
const remote = (url) => url.replace("127.0.0.1", "verifier.invalid");
const refuse = (headers) => headers["proxy-authorization"] !== credentials && 407;

t.test("HTTPS_PROXY carries every request in a tunnel", needs("openssl"), async (t) => {
  const space = pki(t, files);
  const server = await serve(t, everyStep, space.identity("server"));
  for (const [variable, tls] of [["HTTPS_PROXY"], ["https_proxy", space.identity("server")]]) {
    const proxy = await serveProxy(t, { refuse, tls });
    const env = { [variable]: withUser(proxy.origin) };
    t.match(await space.corimkitAsync(`${line(remote(server.origin))} -E ca.crt`, { env }), {
      status: 0,
      stderr: /^$/,
    });
    t.strictSame(
      proxy.requests.map(({ method, url, headers }) => [method, url, headers.authorization]),
      Array(5).fill(["CONNECT", new URL(remote(server.origin)).host, undefined]),
    );
  }
  t.notOk(server.requests.some(({ headers }) => headers["proxy-authorization"]));

  const { origin: proxy } = await serveProxy(t);
  t.match(await errorsOf(submitCorim(corim, { apiServer: remote(server.url), proxy })), [
    { message: /not trusted.*not sent/ },
  ]);
});

t.test("HTTP_PROXY is for http:// alone", async (t) => {
  const origin = remote((await serve(t, everyStep)).origin);
  const proxy = await serveProxy(t, { refuse });
  const env = { HTTP_PROXY: withUser(proxy.origin).replace("http://", "") };
  t.match(await workspace(t, files).corimkitAsync(line(origin), { env }), { status: 0 });
  t.strictSame(
    proxy.requests.map(({ method, url }) => `${method} ${url}`),
    [
      `GET ${origin}/.well-known/veraison/provisioning`,
      `POST ${origin}/token`,
      `POST ${origin}/submit`,
      `GET ${origin}/session/1`,
      `DELETE ${origin}/session/1`,
    ],
  );
  t.equal(proxyFor(new URL(origin), { https: proxy.origin }, new Secrets()), undefined);
});

t.test("NO_PROXY is read from the environment", async (t) => {
  const { corimkitAsync } = workspace(t, files);
  const plan = async (env) =>
    (await corimkitAsync(`${line("http://verifier.invalid")} --dry-run`, { env })).stdout;
  const http_proxy = "127.0.0.1:1";
  t.match(await plan({ http_proxy }), /through the proxy/);
  t.match(await plan({ http_proxy, NO_PROXY: "example.com, verifier.invalid" }), /^POST [^(]*$/m);
});

t.test("loopback is never proxied, however it is spelled", async (t) => {
  const { origin, requests } = await serve(t, everyStep);
  const proxy = await serveProxy(t);
  const env = { HTTP_PROXY: proxy.origin, HTTPS_PROXY: proxy.origin };
  t.match(await workspace(t, files).corimkitAsync(line(origin), { env }), { status: 0 });
  t.strictSame([proxy.requests.length, requests.length], [0, 5]);

  const isProxied = (host) =>
    proxyFor(new URL(`http://${host}`), { http: proxy.origin }, new Secrets()) !== undefined;
  const own =
    "127.9.8.7 127.1 2130706433 0.0.0.0 [::1] [0:0::1] [::] [::ffff:127.0.0.1] LOCALHOST. a.localhost:8";
  t.strictSame(own.split(" ").filter(isProxied), []);
  const others = [
    "128.0.0.1",
    "[::2]",
    "[::ffff:192.0.2.1]",
    "localhost.example",
    "127.0.0.1.example",
    "mylocalhost",
  ];
  t.strictSame(others.filter(isProxied), others);
});

t.test("NO_PROXY takes names, domains, ports and networks", async (t) => {
  const cases = [
    ["*", "a.example", true],
    ["example", "a.example", true],
    [".a.example", "a.example", true],
    ["*.example", "b.a.example", true],
    ["x y,A.Example", "a.example.", true],
    ["ample", "a.example", false],
    ["a.example:443", "a.example", true],
    ["a.example:8443", "a.example", false],
    ["192.0.2.0/24", "192.0.2.7", true],
    ["192.0.2.0/30", "192.0.2.7", false],
    ["192.0.2.0/99", "192.0.2.7", false],
    ["2.7", "192.0.2.7", false],
    ["2001:db8::1", "[2001:db8::1]", true],
    ["[2001:db8::1]:8443", "[2001:db8::1]:8443", true],
    ["2001:db8::/32", "[2001:db8::5]", true],
    [",", "a.example", false],
  ];
  for (const [noProxy, host, direct] of cases) {
    const proxy = proxyFor(new URL(`https://${host}`), { https: "proxy.example", noProxy }, new Secrets());
    t.equal(proxy === undefined, direct, `${noProxy} for ${host}`);
  }
});

t.test("a proxy's failure is named as the proxy's, without its password", async (t) => {
  const server = await serve(t, everyStep);
  const plain = remote(server.url);
  const secure = plain.replace("http:", "https:");
  const denying = await serveProxy(t, { refuse: () => 407 });
  const forbidding = await serveProxy(t, { refuse: () => 403 });
  const down = await serveProxy(t);
  down.close();
  const cases = [
    [plain, withUser(denying.origin), "authentication", /proxy.*407.*not sent/],
    [secure, withUser(denying.origin), "authentication", /proxy.*407.*not sent/],
    [secure, withUser(forbidding.origin), "server-unreachable", /no tunnel.*403.*not sent/],
    [secure, withUser(down.origin), "server-unreachable", /proxy.*connection refused.*not sent/],
    [secure, withUser(down.origin).replace("http", "socks5"), "usage", /HTTPS_PROXY/],
    [plain, `${down.origin}/sesame@127.0.0.1`, "usage", /percent-encoded/],
  ];
  for (const [apiServer, proxy, code, message] of cases) {
    const errors = await errorsOf(submitCorim(corim, { apiServer, proxy }));
    t.match(errors, [{ code, message }]);
    t.notMatch(JSON.stringify(errors), /sesame|Aladdin|QWxh/);
  }
  t.strictSame(server.requests, []);
});
