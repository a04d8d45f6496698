import t from "tap";
import { buildRelease, convert, generateKey, signCorim, submitCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { root } from "../support/needs.js";
import { cbor, comidNotation, corimNotation, errorsOf, meta } from "../support/samples.js";
import { everyStep, serve, session } from "../support/server.js";

const corim = cbor(corimNotation(', 3: 32("a:b")'));
const old = cbor(`{0: "id", 1: [<<506(${comidNotation()})>>], 3: "a:b"}`);
const { bytes: key } = await generateKey();
const signed = async (bytes) => (await signCorim(bytes, { key, meta })).bytes;

const offering = (t, types, submit = "/here") =>
  serve(t, ({ method }) =>
    method === "GET"
      ? { status: 200, body: { "media-types": types, "api-endpoints": { provisioningSubmit: submit } } }
      : session({ status: "success" }),
  );

t.test("what the discovery document rules out is not sent, and the error names the way there", async (t) => {
  const cases = [
    [corim, ['application/corim-unsigned+cbor; profile="a:b"'], /--target veraison-2511 -o/],
    [old, ['application/rim+cbor; profile="a:b"'], /--target veraison-2608 -o.*`target` ietf/],
    [corim, ['application/rim+cbor; profile="a:c,d"'], /has the profile "a:b".*takes: "a:c,d"/],
    [corim, ['application/rim+cose; profile="a:b"'], /signed CoRIMs only/],
    [await signed(corim), ["application/rim+cbor"], /no signed CoRIM/],
    [corim, ["application/rim+cbor"], /leave `mediaType` out/, "application/cbor"],
    [corim, ["text/plain"], /it takes text\/plain/],
  ];
  for (const [bytes, types, message, mediaType] of cases) {
    const { origin, requests } = await offering(t, types);
    t.match(await errorsOf(submitCorim(bytes, { apiServer: origin, mediaType })), [
      { code: "media-type", message },
    ]);
    t.equal(requests.length, 1);
  }
});

t.test("the endpoint is the one that the document names, on the same origin", async (t) => {
  const { origin, url, requests } = await offering(t, ["application/rim+cbor"]);
  await submitCorim(corim, { apiServer: origin });
  t.equal(requests.splice(0)[1].url, "/here");
  const pointing = await offering(t, [], url);
  t.match(await errorsOf(submitCorim(corim, { apiServer: pointing.origin })), [
    { message: /own origin.*not sent/ },
  ]);
  t.strictSame([requests.length, pointing.requests.length], [0, 1]);
});

t.test("without a document, the URL itself is the endpoint", async (t) => {
  const { origin, requests } = await serve(t, ({ method }) =>
    method === "GET" ? { status: 404, body: "" } : session({ status: "success" }),
  );
  t.match((await submitCorim(corim, { apiServer: origin })).findings, [{ severity: "notice" }]);
  t.match(requests[1], { method: "POST", url: /^\/$/ });
});

t.test("a document behind a login is asked for again with credentials", async (t) => {
  const { origin, requests } = await serve(t, (request) =>
    request.headers.authorization ? everyStep(request) : { status: 401, body: "" },
  );
  await submitCorim(corim, { apiServer: origin, auth: { method: "basic", username: "u", password: "p" } });
  t.equal(requests[2].url, "/submit");
});

t.test("a reason that shows another generation names the target, and no other reason does", async (t) => {
  const profile = 'error unmarshalling field "Profile": unexpected type for profile: cbor.Tag';
  const { bytes: psa } = await buildRelease(`${root}/templates/psa/corimkit.yaml`);
  const { bytes: psa2021 } = await convert(psa, { to: "cbor", profile: "http://arm.com/psa/iot/1" });
  const cases = [
    [corim, "unknown CBOR tag a301a1 detected at index 0", /--target veraison-2511/],
    [old, "did not see unsigned CoRIM tag", /--target veraison-2608/],
    [corim, profile, /--target veraison-2608/],
    [await signed(psa2021), profile, /sign it again: .*--target veraison-2511 --allow-loss/],
    [await signed(corim), profile, /give its base URL/],
    [corim, "unknown CBOR tag d901f9 detected at index 1", /index 1$/],
    [old, "CBOR decoding failed: EOF", /EOF$/],
  ];
  for (const [bytes, reason, message] of cases) {
    const { url } = await serve(t, () => session({ status: "failed", "failure-reason": reason }));
    t.match(await errorsOf(submitCorim(bytes, { apiServer: url })), [{ message }], reason);
  }
});

t.test("--dry-run shows the requests without their secrets, and makes none", async (t) => {
  const { origin, requests } = await serve(t, everyStep);
  const { corimkitAsync } = workspace(t, { "c.cbor": corim });
  // Loopback is never proxied, so the server has a name. The mock is the proxy.
  const server = "http://verifier.invalid";
  const line = `corim submit --dry-run -f c.cbor -s ${server} -U u -P hunter2 -C c -S hunter3 -T ${origin}/token?key=hunter4`;
  const env = { HTTP_PROXY: origin.replace("//", "//u:hunter5@") };
  const { status, stdout, stderr } = await corimkitAsync(`${line} -a oauth2`, { env });
  t.equal(status, 0);
  for (const expected of [
    `GET ${server}/.well-known/veraison/provisioning (through the proxy ${origin})`,
    "grant_type=password&username=u&password=***&scope=openid",
    'Content-Type: application/rim+cbor; profile="a:b"',
    "Authorization: Bearer ***",
    `Content-Length: ${corim.length}`,
  ]) {
    t.ok(stdout.split("\n").includes(expected), expected);
  }
  const json = (await corimkitAsync(`${line} -a basic --json`)).stdout;
  t.match(JSON.parse(json), { dryRun: true, requests: [{}, { headers: { authorization: "Basic ***" } }] });
  t.notMatch(
    stdout + stderr + json,
    new RegExp(`submit ok|hunter|${btoa("u:hunter2")}|${btoa("c:hunter3")}`),
  );
  t.strictSame(requests, []);
});

t.test("a document that has moved is followed, and a busy server gets no POST", async (t) => {
  const moved = await serve(t, (request) =>
    request.url.endsWith("provisioning")
      ? { status: 308, headers: { location: "/.well-known/new" }, body: "" }
      : everyStep(request),
  );
  await submitCorim(corim, { apiServer: moved.origin });
  t.match(moved.requests[2], { method: "POST", url: "/submit" });
  const busy = await serve(t, () => ({ status: 429, body: "" }));
  t.match(await errorsOf(submitCorim(corim, { apiServer: busy.origin })), [{ message: /POST was not sent/ }]);
});

t.test("the advice takes the target that a server states, and no password is masked out of it", async (t) => {
  const { url } = await serve(t, () => ({
    status: 415,
    headers: { accept: "application/corim-unsigned+cbor" },
    body: { detail: "it reads only --target cocli-1.0" },
  }));
  const auth = { method: "basic", username: "u", password: "convert" };
  t.match(await errorsOf(submitCorim(corim, { apiServer: url, auth })), [
    { message: /corimkit convert .* --target cocli-1.0/ },
  ]);
});

t.test("an empty Location names no session", async (t) => {
  const { url, requests } = await serve(t, () => session({ status: "processing" }, 201, { location: "" }));
  t.match(await errorsOf(submitCorim(corim, { apiServer: url })), [{ code: "server-reply" }]);
  t.equal(requests.length, 1);
});
