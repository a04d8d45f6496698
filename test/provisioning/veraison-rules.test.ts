import { createPrivateKey, X509Certificate } from "node:crypto";
import { decode } from "cbor2";
import t from "tap";
import {
  appraiseEvidence,
  previewSubmission,
  startSandbox,
  validateComid,
  validateCorim,
} from "../../src/index.js";
import { corimOf, evidenceOf, measured } from "../support/appraisal.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { codesOf, hex } from "../support/samples.js";
import {
  appraisals,
  deviceFor,
  first,
  mediaTypeOf,
  second,
  serverVerdict,
  submissions,
} from "../support/veraison-cases.js";

const apiServer = "http://127.0.0.1:9/submit";
const objections = ({ findings }, wanted = "warning") =>
  findings.filter(({ code, severity }) => code === "target-refuses" && severity === wanted);

/** What the warnings say of a file, in the words of the table. */
function outcomeOf(result) {
  const messages = objections(result).map(({ message }) => message);
  if (messages.some((message) => message.includes("would refuse"))) return "refused";
  if (messages.length > 0) return "unusable";
  return result.findings.some(({ code }) => code === "target-unknown") ? "unknown" : "stored";
}

async function sandbox(t, options) {
  const { url, close } = await startSandbox({ store: workspace(t).path("store"), ...options });
  t.teardown(close);
  return async (body, type) =>
    (await fetch(url, { method: "POST", headers: { "content-type": type }, body })).json();
}

for (const release of [2511, 2608]) {
  const target = `veraison-${release}`;

  t.test(`validate, submit and the sandbox agree with ${target}`, async (t) => {
    const [strict, lenient] = [await sandbox(t, { target }), await sandbox(t)];
    for (const { name, make, breaksProfile, [release]: expected } of submissions) {
      const corim = make(deviceFor(release));
      const [bytes, type] = [corim.bytes, mediaTypeOf(release, corim)];
      // What breaks a profile is an error whatever the target, so only the sandbox gets to see it.
      if (breaksProfile) {
        await t.rejects(validateCorim(bytes, { target }), { code: "profile" }, name);
        await t.rejects(previewSubmission(bytes, { apiServer, target }), { code: "profile" }, name);
        t.equal((await strict(bytes, type)).status, "failed", `${name}: sandbox`);
        continue;
      }
      for (const result of [
        await validateCorim(bytes, { target }),
        await previewSubmission(bytes, { apiServer, target }),
      ]) {
        // What the library does not know is either skipped or refused, and has a warning both ways.
        const outcome = outcomeOf(result);
        if (outcome === "unknown") t.not(expected, "unusable", name);
        else t.equal(outcome, expected, name);
      }
      t.equal(
        (await strict(bytes, type)).status,
        expected === "refused" ? "failed" : "success",
        `${name}: sandbox`,
      );
      t.equal((await lenient(bytes, type)).status, "success", `${name}: sandbox without a target`);
      t.strictSame(objections(await validateCorim(bytes)), [], `${name}: no target`);
    }
  });

  t.test(`appraise gives the verdict of ${target}`, async (t) => {
    for (const { name, make, [release]: expected } of appraisals) {
      const [corims, token] = make(deviceFor(release));
      const { ok, server, findings } = await serverVerdict(token, corims, target);
      t.equal(server.affirmed, expected, name);
      t.equal(
        findings.some(({ code }) => code === "not-affirmed"),
        !expected,
      );
      if (!expected) t.equal(ok, false);
    }
  });

  t.test(`${target} takes a signature only under a CA that it trusts`, async (t) => {
    const space = workspace(t);
    for (const name of ["a", "b"]) {
      space.corimkit(`key generate -o ${name}.jwk`);
      space.corimkit(`key cert -k ${name}.jwk --subject ${name} -o ${name}.crt`);
    }
    const key = createPrivateKey({ key: JSON.parse(space.read("a.jwk")), format: "jwk" });
    const header = `${usualHeader}, 33: h'${hex(new X509Certificate(space.read("a.crt")).raw)}'`;
    const { bytes: payload, profile } = deviceFor(release).release();
    const type = `application/rim+cose; profile="${profile}"`;
    const [bare, certified, forged] = [
      sign1(key, { payload }),
      sign1(key, { payload, header }),
      sign1(keyPair().privateKey, { payload, header }),
    ];
    t.match(objections(await validateCorim(bare, { target })), [{ message: /without a certificate/ }]);
    t.match(objections(await validateCorim(forged, { target })), [
      { message: /cannot verify the signature/ },
    ]);
    t.match(objections(await validateCorim(certified, { target }), "notice"), [{ message: /trusts the CA/ }]);
    const trusting = (...names) => sandbox(t, { target, trustAnchors: names.map(space.path) });
    t.equal((await (await trusting("a.crt"))(certified, type)).status, "success");
    t.equal((await (await trusting("b.crt"))(certified, type)).status, "failed");
    t.match(await (await trusting())(certified, type), { "failure-reason": /--trust-anchors/ });
    t.match(await (await trusting())(bare, type), { "failure-reason": /without a certificate/ });
  });
}

t.test("a CoMID on its own is held to the scheme that its keys show", async (t) => {
  const device = deviceFor(2511);
  const comidOf = (...states) =>
    decode(device.corim([device.references(...states)]).bytes)
      .get(1)[0]
      .subarray(3);
  const target = "veraison-2511";
  t.strictSame(objections(await validateComid(comidOf(first), { target })), []);
  t.match(objections(await validateComid(comidOf(first, second), { target })), [
    { message: /cannot hold alternatives/, path: "triples.reference-values[1].measurements[0]" },
  ]);
});

t.test("submit stops at alternatives under --strict, and notes them without a target", async (t) => {
  const device = deviceFor(2511);
  const { bytes } = device.corim([device.references(first, second)]);
  const options = { apiServer, strict: true, target: "veraison-2511" };
  t.strictSame(await codesOf(previewSubmission(bytes, options)), ["target-refuses"]);
  t.match(objections(await previewSubmission(bytes, { apiServer, strict: true }), "notice"), [
    { message: /alternatives/ },
  ]);
  t.match(objections(await previewSubmission(device.release().bytes, options), "notice"), [
    { message: /another release/ },
  ]);
});

t.test("the sandbox of veraison-2608 keeps an id for one CoRIM", async (t) => {
  const device = deviceFor(2608);
  const [one, other] = [first, second].map((parts) =>
    device.corim([device.references(parts)], { id: "same" }),
  );
  const post = await sandbox(t, { target: "veraison-2608" });
  const statusOf = async (corim) => (await post(corim.bytes, mediaTypeOf(2608, corim))).status;
  t.strictSame(
    [await statusOf(one), await statusOf(one), await statusOf(other)],
    ["success", "success", "failed"],
  );
});

t.test("the sandbox takes a profile that it was given, and needs it in the media type", async (t) => {
  const [device, profile] = [deviceFor(2511), "https://example.com/p"];
  const corim = device.corim([device.key], { profile });
  const own = await sandbox(t, { target: "veraison-2511", profiles: [profile] });
  t.equal((await own(corim.bytes, mediaTypeOf(2511, corim))).status, "success");
  const stock = await sandbox(t, { target: "veraison-2511" });
  t.match(await stock(device.release().bytes, mediaTypeOf(2511, {})), {
    "failure-reason": /profile in the media type/,
  });
});

t.test("requireVerified keeps a sandbox without anchors from starting", async (t) => {
  const store = workspace(t).path("store");
  t.strictSame(await codesOf(startSandbox({ store, requireVerified: true, trustAnchors: [] })), [
    "not-verified",
  ]);
});

t.test("only a Veraison target has a server, which takes only its own generation and tokens", async (t) => {
  const device = deviceFor(2608);
  const [corims, token] = [[device.release()], device.token(first)];
  const draft = await serverVerdict(token, corims, "ietf");
  t.strictSame([draft.ok, draft.server], [true, undefined]);
  const older = await serverVerdict(token, corims, "veraison-2511");
  t.match([older.ok, objections(older)], [false, [{ message: /cannot decode a CoRIM of veraison-2608/ }]]);
  const triple = measured("{1: {1: 552(1)}}");
  const { server } = await appraiseEvidence(evidenceOf(triple), {
    corims: [corimOf(triple)],
    target: "veraison-2608",
  });
  t.match(server, { affirmed: false, reasons: [/concise evidence/] });
});
