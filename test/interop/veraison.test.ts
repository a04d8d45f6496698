import { createHash } from "node:crypto";
import { resolve } from "node:path";
import t from "tap";
import { workspace } from "../support/command.js";

// docs/provisioning.md lists the variables.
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
