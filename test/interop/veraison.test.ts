// Submits CoRIMs to a running Veraison, and compares its verdicts with the rules in docs/reference/veraison.md.
// The server keeps what it accepts, so use a test instance. Set these variables, each with the prefix VERAISON_,
// and run `npm test -- test/interop/veraison.test.ts`. A case skips if a variable that it needs is not set.
//
//   URL                                          the base URL or the submit endpoint
//   VERIFICATION_URL                             the verification service; for TLS, set NODE_EXTRA_CA_CERTS
//   TARGET                                       the generation that the server reads; veraison-2511 by default
//   USERNAME, PASSWORD                           the provisioner
//   TOKEN_URL, CLIENT_ID, CLIENT_SECRET          for OAuth2
//   AUTH                                         as --auth; by default it follows from the variables above
//   CA_CERT, INSECURE, CLIENT_CERT, CLIENT_KEY   as the flags of those names
//   SIGNER_KEY, SIGNER_CERT, SIGNER_CHAIN        a signer below one of the `ca-certs` of Veraison's `vts`, and its
//                                                intermediates
//
// All cases pass against Veraison services v0.0.2511. The first three were also run with TLS and basic authentication.
import { createHash } from "node:crypto";
import { resolve } from "node:path";
import t from "tap";
import { submitCorim, validateCorim } from "../../src/index.js";
import { workspace } from "../support/command.js";
import { appraisals, deviceFor, NONCE, serverVerdict, submissions } from "../support/veraison-cases.js";

const variable = (name) => process.env[`VERAISON_${name}`] || undefined;
const paths = (name) =>
  variable(name)
    ?.split(/\s+/)
    .map((path) => resolve(path));
const target = variable("TARGET") ?? "veraison-2511";
const profile = target === "veraison-2511" ? "http://arm.com/psa/iot/1" : "tag:arm.com,2025:psa#1.0.0";

// Not `needs`, which fails in CI: no verifier runs there.
const live = { skip: !variable("URL") && "needs a Veraison server; set VERAISON_URL" };

const texts = ["USERNAME", "PASSWORD", "CLIENT_ID", "CLIENT_SECRET", "TOKEN_URL", "INSECURE"];
const settings = Object.entries({
  API_SERVER: variable("URL"),
  AUTH: variable("AUTH") ?? (variable("TOKEN_URL") ? "oauth2" : variable("USERNAME") && "basic"),
  ...Object.fromEntries(texts.map((name) => [name, variable(name)])),
  ...Object.fromEntries(
    ["CA_CERT", "CLIENT_CERT", "CLIENT_KEY"].map((name) => [name, paths(name)?.join(" ")]),
  ),
});
const env = Object.fromEntries(
  settings.flatMap(([name, value]) => (value ? [[`CORIMKIT_${name}`, value]] : [])),
);

/** A workspace with the PSA starter as psa.cbor, for the server's generation. */
function release(t) {
  const space = workspace(t, { "meta.json": { signer: { name: "corimkit interop test" } } });
  const step = (line) => {
    const { status, stderr } = space.corimkit(line);
    if (status !== 0) throw new Error(stderr);
  };
  step("init --kind psa");
  step("build -o built.cbor");
  step(`convert built.cbor --target ${target} --profile ${profile} -o psa.cbor`);
  const sign = (flags) =>
    step(["corim", "sign", "-f", "psa.cbor", "-m", "meta.json", "-o", "signed.cbor", ...flags]);
  const submit = (file) => {
    const result = space.corimkit(`corim submit -f ${file}`, { env });
    t.comment((result.stdout + result.stderr).trim());
    return result;
  };
  const accepts = (file) => {
    const sha256 = createHash("sha256").update(space.read(file)).digest("hex");
    t.match(submit(file), { status: 0, stdout: new RegExp(`submit ok\\n.*${sha256}`) });
  };
  return { step, sign, submit, accepts };
}

t.test("Veraison accepts an unsigned PSA CoRIM", live, async (t) => {
  release(t).accepts("psa.cbor");
});

const signer = {
  skip:
    live.skip ||
    (!(variable("SIGNER_KEY") && variable("SIGNER_CERT")) &&
      "needs a signer that the server trusts; set VERAISON_SIGNER_KEY and VERAISON_SIGNER_CERT"),
};

t.test("Veraison accepts a signed PSA CoRIM", signer, async (t) => {
  const { sign, accepts } = release(t);
  const chain = (paths("SIGNER_CHAIN") ?? []).flatMap((path) => ["--intermediates", path]);
  sign(["-k", resolve(variable("SIGNER_KEY")), "-c", resolve(variable("SIGNER_CERT")), ...chain]);
  accepts("signed.cbor");
});

t.test("Veraison refuses a signature without a certificate, and its reason is shown", live, async (t) => {
  const { step, sign, submit } = release(t);
  step("key generate -o stranger.jwk");
  sign(["-k", "stranger.jwk"]);
  t.match(submit("signed.cbor"), {
    status: 1,
    stdout: /^$/,
    stderr: /error\[submit-refused\]: the server refused it: .*no signing certificate found/,
  });
});

const version = Number(target.slice(-4));
const credentials = { username: variable("USERNAME"), password: variable("PASSWORD") };
const client = { clientId: variable("CLIENT_ID"), clientSecret: variable("CLIENT_SECRET") };
const connection = {
  apiServer: variable("URL"),
  auth: { method: env.CORIMKIT_AUTH ?? "none", tokenUrl: variable("TOKEN_URL"), ...credentials, ...client },
  caCerts: paths("CA_CERT"),
  insecure: variable("INSECURE") !== undefined,
  clientCert: paths("CLIENT_CERT")?.[0],
  clientKey: paths("CLIENT_KEY")?.[0],
};

/** Any failure other than a refusal fails the test. */
const isStored = (bytes) =>
  submitCorim(bytes, connection).then(
    () => true,
    (error) => {
      if (!error.findings?.some(({ code }) => code === "submit-refused" || code === "media-type"))
        throw error;
      return false;
    },
  );

t.test("Veraison stores and refuses what its rules say", live, async (t) => {
  for (const { name, make, [version]: expected } of submissions) {
    const { bytes } = make(deviceFor(version));
    const { findings } = await validateCorim(bytes, { target });
    const stored = await isStored(bytes);
    t.equal(stored, expected !== "refused", name);
    if (!stored)
      t.ok(
        findings.some(({ code }) => code.startsWith("target-")),
        `${name}: validate warns`,
      );
  }
});

const verifier = {
  skip:
    live.skip ||
    (!variable("VERIFICATION_URL") && "needs the verification service; set VERAISON_VERIFICATION_URL"),
};

async function isAffirmed(token) {
  const accept = "application/vnd.veraison.challenge-response-session+json";
  const url = new URL("/challenge-response/v1/newSession", variable("VERIFICATION_URL"));
  url.searchParams.set("nonce", NONCE.toString("base64"));
  const opened = await fetch(url, { method: "POST", headers: { accept } });
  if (opened.status !== 201) throw new Error(await opened.text());
  const headers = { accept, "content-type": "application/psa-attestation-token" };
  const session = new URL(opened.headers.get("location"), url);
  const { result } = await (await fetch(session, { method: "POST", headers, body: token })).json();
  // A server that finds its own store unusable answers 500, without a result.
  if (!result) return false;
  return (
    JSON.parse(Buffer.from(result.split(".")[1], "base64url")).submods.PSA_IOT["ear.status"] === "affirming"
  );
}

t.test("Veraison affirms the tokens that appraise says it would", verifier, async (t) => {
  for (const { name, make, [version]: expected } of appraisals) {
    const [corims, token] = make(deviceFor(version));
    for (const { bytes } of corims) await isStored(bytes);
    const { server } = await serverVerdict(token, corims, target);
    t.strictSame([await isAffirmed(token), server.affirmed], [expected, expected], name);
  }
});
