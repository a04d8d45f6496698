import t from "tap";
import { submitCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { opensslIn } from "../support/openssl.js";
import { cbor, codesOf, comidNotation, corimNotation, errorsOf } from "../support/samples.js";
import { serve, session } from "../support/server.js";

const corim = cbor(corimNotation(', 3: 32("tag:example.com,2025:gizmo#1.0.0")'));
const success = session({ status: "success" });
const auth = { method: "basic", username: "Aladdin", password: "open sesame" };

t.test("the media type follows from the file, and a given one is quoted", async (t) => {
  const { url, requests } = await serve(t, () => success);
  const sent = async (bytes, mediaType) => {
    await submitCorim(bytes, { apiServer: url, mediaType });
    return requests.at(-1).headers["content-type"];
  };
  t.equal(await sent(corim), 'application/rim+cbor; profile="tag:example.com,2025:gizmo#1.0.0"');
  t.equal(await sent(cbor(corimNotation(", 3: 111(h'2a03')"))), 'application/rim+cbor; profile="1.2.3"');
  t.equal(await sent(cbor(`{0: "id", 1: [<<506(${comidNotation()})>>]}`)), "application/corim-unsigned+cbor");
  t.equal(
    await sent(corim, "a/b;profile=http://arm.com/psa/iot/1; v=1"),
    'a/b; profile="http://arm.com/psa/iot/1"; v=1',
  );
  t.equal(await sent(corim, 'a/b; profile="x;y"'), 'a/b; profile="x;y"');
  t.equal(requests[0].headers.authorization, undefined);
  t.strictSame(
    await codesOf(submitCorim(cbor(corimNotation(', 3: 32("a:b\\r\\nX: y")')), { apiServer: url })),
    ["media-type"],
  );
});

t.test("only a session that succeeded is a success", async (t) => {
  const replies = [
    { status: 200, headers: { "content-type": "text/html" }, body: "<p>success</p>" },
    { status: 200, headers: { "content-type": "application/json" }, body: { status: "success" } },
    session({ status: "done" }),
    session('{"status": "failed", "status": "success"}'),
    session({ status: "success" }, 500),
    session({ status: "processing" }),
    session({}, 307, { location: "/elsewhere" }),
  ];
  for (const reply of replies) {
    const { url, requests } = await serve(t, () => reply);
    t.strictSame(
      await codesOf(submitCorim(corim, { apiServer: url })),
      ["server-reply"],
      JSON.stringify(reply),
    );
    t.equal(requests.length, 1);
  }
});

t.test("a session that is processing is polled to its end, then deleted", async (t) => {
  for (const [last, codes] of [
    [success, []],
    [session({ status: "failed" }), ["submit-refused"]],
  ]) {
    const replies = [
      session({ status: "processing" }, 201, { location: "session/1" }),
      session({ status: "processing" }),
      last,
      { status: 500, body: "" },
    ];
    const { url, requests } = await serve(t, () => replies.shift());
    t.strictSame(await codesOf(submitCorim(corim, { apiServer: url })), codes);
    t.strictSame(
      requests.map(({ method }) => method),
      ["POST", "GET", "GET", "DELETE"],
    );
  }
});

t.test("credentials go to the given origin alone, and into no message", async (t) => {
  const other = await serve(t, () => success);
  const { url, requests } = await serve(t, () =>
    session({ status: "processing" }, 201, { location: other.url }),
  );
  t.strictSame(await codesOf(submitCorim(corim, { apiServer: url, auth })), ["server-reply"]);
  // The example of RFC 7617.
  t.equal(requests[0].headers.authorization, "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==");
  t.strictSame(other.requests, []);
  const echo = await serve(t, ({ headers }) => ({
    status: 401,
    body: { detail: `${headers.authorization} open sesame` },
  }));
  t.match(await errorsOf(submitCorim(corim, { apiServer: echo.url, auth })), [
    { code: "authentication", message: "Basic *** ***" },
  ]);
});

t.test("OAuth2 trades the password for a token", async (t) => {
  const { url, origin, requests } = await serve(t, (request) =>
    request.url === "/token" ? { status: 200, body: { access_token: "T" } } : success,
  );
  await submitCorim(corim, {
    apiServer: url,
    auth: { ...auth, method: "oauth2", clientId: "c", clientSecret: "s", tokenUrl: `${origin}/token` },
  });
  t.strictSame(
    requests.map(({ headers }) => headers.authorization),
    [`Basic ${btoa("c:s")}`, "Bearer T"],
  );
  t.equal(String(requests[0].body), "grant_type=password&username=Aladdin&password=open+sesame&scope=openid");
});

t.test("a failure says whether the POST was sent", async (t) => {
  const submit = ({ url }, options) => errorsOf(submitCorim(corim, { apiServer: url, ...options }));
  const down = await serve(t, () => success);
  down.close();
  t.match(await submit(down), [{ code: "server-unreachable", message: /connection refused.*was not sent/ }]);
  t.match(await submit(await serve(t, () => undefined), { timeout: 0.5 }), [
    { code: "timeout", message: /may have stored/ },
  ]);
  t.match(await submit(await serve(t, (_, response) => void response.destroy())), [
    { code: "server-reply", message: /may have stored/ },
  ]);
});

t.test("a file that is no CoRIM is not sent", async (t) => {
  const { url, requests } = await serve(t, () => success);
  t.strictSame(await codesOf(submitCorim(cbor(comidNotation()), { apiServer: url })), ["wrong-kind"]);
  t.strictSame(requests, []);
});

t.test("TLS needs a CA that is trusted", needs("openssl"), async (t) => {
  const space = workspace(t);
  const { certificate } = opensslIn(space);
  certificate("ca");
  certificate("server", { issuer: "ca", extensions: "subjectAltName=IP:127.0.0.1" });
  const { url } = await serve(t, () => success, {
    key: space.read("server.key"),
    cert: space.read("server.crt"),
  });
  t.match(await errorsOf(submitCorim(corim, { apiServer: url })), [
    { code: "server-unreachable", message: /`caCerts`.*not sent/ },
  ]);
  t.strictSame(await codesOf(submitCorim(corim, { apiServer: url, caCerts: [space.path("ca.crt")] })), []);
  t.strictSame(await codesOf(submitCorim(corim, { apiServer: url, insecure: true })), []);
});
