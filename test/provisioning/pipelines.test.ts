// What a pipeline that ran cocli expects of `corim submit`.
import t from "tap";
import { signCorim, submitCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { cbor, corimNotation, errorsOf, meta } from "../support/samples.js";
import { serve, session } from "../support/server.js";
import { pki } from "../support/tls.js";

const corim = cbor(corimNotation());
const success = session({ status: "success" });

t.test("the system's CAs serve TLS, and never a manifest", needs("openssl"), async (t) => {
  const space = pki(t, { "a.cbor": corim });
  const { url } = await serve(t, () => success, space.identity("server"));
  const submit = (env, more = "") => space.corimkitAsync(`corim submit -f a.cbor -s ${url}${more}`, { env });
  const damaged = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n";
  const system = { SSL_CERT_FILE: space.write("bundle", damaged + space.read("ca.crt")) };
  space.write("store/ca.pem", space.read("ca.crt"));
  t.match(await submit({}), { status: 1, stderr: /not trusted/ });
  t.equal((await submit(system, " -E stranger.crt")).status, 0);
  t.equal((await submit({ SSL_CERT_DIR: "missing:store" })).status, 0);
  t.equal((await submit({ NODE_EXTRA_CA_CERTS: "ca.crt" })).status, 0);

  const signer = { key: space.path("client.key"), cert: space.path("client.crt"), meta };
  space.write("signed.cbor", (await signCorim(corim, signer)).bytes);
  const verdict = space.corimkit("corim verify -f signed.cbor --trust-anchors stranger.crt", { env: system });
  t.match(verdict, { status: 1, stderr: /chain-untrusted/ });
});

t.test("a text with blanks is several CAs, unless a file has that name", needs("openssl"), async (t) => {
  const space = pki(t, {
    "a.cbor": corim,
    "two.yaml": "ca_cert: stranger.crt ca.crt",
    "one.yaml": "ca_cert: our ca.crt",
  });
  space.write("our ca.crt", space.read("ca.crt"));
  const { url } = await serve(t, () => success, space.identity("server"));
  for (const env of [
    { CORIMKIT_CONFIG: "two.yaml" },
    { CORIMKIT_CONFIG: "one.yaml" },
    { COCLI_CA_CERT: "our ca.crt" },
  ])
    t.equal((await space.corimkitAsync(`corim submit -f a.cbor -s ${url}`, { env })).status, 0);
});

t.test("a 429 is no refusal, and says when to try again", async (t) => {
  let headers = {};
  const { origin, url } = await serve(t, () => ({ status: 429, headers, body: {} }));
  const auth = {
    method: "client-credentials",
    clientId: "c",
    clientSecret: "secret",
    tokenUrl: `${origin}/token`,
  };
  for (const [asked, options, message] of [
    ["120", {}, /neither judged nor stored the CoRIM; try again in 120 s, at \d{4}-/],
    ["Thu, 31 Dec 2099 23:59:59 GMT", {}, /at 2099-12-31T23:59:59Z$/],
    ["Sun Nov  6 08:49:37 1994", {}, /try again now$/],
    ["-1", {}, /try again later$/],
    ["5", { apiServer: origin }, /try again in 5 s.*the POST was not sent$/],
    ["5", { auth }, /try again in 5 s.*the POST was not sent$/],
  ]) {
    headers = { "retry-after": asked };
    t.match(await errorsOf(submitCorim(corim, { apiServer: url, ...options })), [
      { code: "server-reply", message },
    ]);
  }
});

t.test("each of several files gets its own verdict", async (t) => {
  const space = workspace(t, { a: corim, b: "no CoRIM", c: corim, d: corim, e: corim, f: corim });
  const replies = [
    success,
    session({ status: "failed", "failure-reason": "too old" }),
    success,
    { status: 401, body: {} },
  ];
  const { url, requests } = await serve(t, () => replies.shift() ?? success);
  const run = await space.corimkitAsync(`corim submit -f a -f b -f c -f d -f a -f e -f f -s ${url}`);
  t.equal(run.status, 1);
  const lines = run.stdout.split("\n").filter((line) => line.includes(" submit "));
  t.match(lines, [
    /"a" submit ok/,
    /"b" submit failed/,
    /"c" submit failed: .*too old/,
    /"d" submit ok/,
    /"e" .*denied access/,
    /"f" .*not sent/,
  ]);
  t.equal(requests.length, 4, "credentials that were denied are not sent again");

  const { ok, results } = JSON.parse(
    (await space.corimkitAsync(`corim submit -f a -f c -s ${url} --json`)).stdout,
  );
  t.strictSame(
    [ok, results.map(({ file, ok }) => [file, ok])],
    [
      true,
      [
        ["a", true],
        ["c", true],
      ],
    ],
  );
});
