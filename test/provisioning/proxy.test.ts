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
const refuse = (headers) => headers["proxy-authorization"] !== credentials && 407;

t.test("HTTPS_PROXY carries every request in a tunnel", needs("openssl"), async (t) => {
  const space = pki(t, files);
  const server = await serve(t, everyStep, space.identity("server"));
  for (const [variable, tls] of [["HTTPS_PROXY"], ["https_proxy", space.identity("server")]]) {
    const proxy = await serveProxy(t, { refuse, tls });
    const env = { [variable]: withUser(proxy.origin) };
    t.match(await space.corimkitAsync(`${line(server.origin)} -E ca.crt`, { env }), {
      status: 0,
      stderr: /^$/,
    });
    t.same(
      proxy.requests.map(({ method, url, headers }) => [method, url, headers.authorization]),
      Array(5).fill(["CONNECT", new URL(server.origin).host, undefined]),
    );
  }
  t.notOk(server.requests.some(({ headers }) => headers["proxy-authorization"]));

  const { origin: proxy } = await serveProxy(t);
  t.match(await errorsOf(submitCorim(corim, { apiServer: server.url, proxy })), [
    { message: /not trusted.*not sent/ },
  ]);
});

t.test("HTTP_PROXY is for http:// alone, and NO_PROXY exempts", async (t) => {
  const { origin } = await serve(t, everyStep);
  const proxy = await serveProxy(t, { refuse });
  const { corimkitAsync } = workspace(t, files);
  const through = async (env) => {
    t.match(await corimkitAsync(line(origin), { env }), { status: 0 });
    return proxy.requests.splice(0).map(({ method, url }) => `${method} ${url}`);
  };
  const url = withUser(proxy.origin);
  t.same(await through({ HTTP_PROXY: url.replace("http://", "") }), [
    `GET ${origin}/.well-known/veraison/provisioning`,
    `POST ${origin}/token`,
    `POST ${origin}/submit`,
    `GET ${origin}/session/1`,
    `DELETE ${origin}/session/1`,
  ]);
  t.same(await through({ HTTPS_PROXY: url }), []);
  t.same(await through({ http_proxy: url, NO_PROXY: "example.com, 127.0.0.1" }), []);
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
    ["::1", "[::1]", true],
    ["[::1]:8443", "[::1]:8443", true],
    ["2001:db8::/32", "[2001:db8::5]", true],
    [",", "localhost", false],
  ];
  for (const [noProxy, host, direct] of cases) {
    const proxy = proxyFor(new URL(`https://${host}`), { https: "proxy.example", noProxy }, new Secrets());
    t.equal(proxy === undefined, direct, `${noProxy} for ${host}`);
  }
});

t.test("a proxy's failure is named as the proxy's, without its password", async (t) => {
  const server = await serve(t, everyStep);
  const secure = server.url.replace("http:", "https:");
  const denying = await serveProxy(t, { refuse: () => 407 });
  const forbidding = await serveProxy(t, { refuse: () => 403 });
  const down = await serveProxy(t);
  down.close();
  const cases = [
    [server.url, withUser(denying.origin), "authentication", /proxy.*407.*not sent/],
    [secure, withUser(denying.origin), "authentication", /proxy.*407.*not sent/],
    [secure, withUser(forbidding.origin), "server-unreachable", /no tunnel.*403.*not sent/],
    [secure, withUser(down.origin), "server-unreachable", /proxy.*connection refused.*not sent/],
    [secure, withUser(down.origin).replace("http", "socks5"), "usage", /HTTPS_PROXY/],
    [server.url, `${down.origin}/sesame@127.0.0.1`, "usage", /percent-encoded/],
  ];
  for (const [apiServer, proxy, code, message] of cases) {
    const errors = await errorsOf(submitCorim(corim, { apiServer, proxy }));
    t.match(errors, [{ code, message }]);
    t.notMatch(JSON.stringify(errors), /sesame|Aladdin|QWxh/);
  }
  t.same(server.requests, []);
});
