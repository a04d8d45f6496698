import t from "tap";
import * as corimkit from "../../src/index.js";
import { evidenceOf, measured } from "../support/appraisal.js";

const { appraiseEvidence, createCorim, registerProfile, startSandbox, submitCorim, validateCorim } = corimkit;

const definition = (id, name = "board-revision", key = -1000) => ({
  id,
  name: "Gizmo",
  fields: { "measurement-values": { [name]: { key, type: "uint" } } },
  checkComid(comid, report) {
    if (!comid.lang) report.warning("a tag names its language", ["lang"]);
  },
});

function template(profile, value) {
  const triple = { environment: { class: { vendor: "v" } }, measurements: { value } };
  const tags = [{ comid: { "tag-identity": { id: "t" }, triples: { "reference-values": triple } } }];
  return new TextEncoder().encode(JSON.stringify({ "corim-id": "c", profile, tags }));
}

const codes = ({ findings }) => findings.map(({ code }) => code);

t.test("calls that run at the same time see only their own profiles", async (t) => {
  const id = "tag:example.com,2026:shared";
  const [one, other] = [definition(id, "one", -1000), definition(id, "other", -2000)];
  const [first, second, crossed, without] = await Promise.allSettled([
    createCorim(template(id, { one: 3 }), { profiles: [one] }),
    createCorim(template(id, { other: 3 }), { profiles: [other] }),
    createCorim(template(id, { one: 3 }), { profiles: [other] }),
    createCorim(template(id, { one: 3 }), {}),
  ]);
  // In CBOR, {-1000: 3} and {-2000: 3}.
  t.match(Buffer.from(first.value.bytes).toString("hex"), "a13903e703");
  t.match(Buffer.from(second.value.bytes).toString("hex"), "a13907cf03");
  t.strictSame(codes(first.value), ["profile"]);
  for (const { reason } of [crossed, without]) t.ok(codes(reason).includes("unknown-key"));
  t.strictSame(codes(await validateCorim(first.value.bytes)), ["profile-unknown"], "nothing stays behind");
});

t.test("a faulty option is refused as wrong usage", async (t) => {
  const id = "tag:example.com,2026:faulty";
  const { bytes } = await createCorim(template(id, { name: "n" }), {});
  for (const profiles of [
    definition(id),
    [null],
    [{}],
    [{ id: "no uri" }],
    [{ id, fields: { comid: null } }],
    [{ id, fields: { comid: { x: null } } }],
    [{ id, fields: { comid: { x: { key: -1, type: null } } } }],
    [{ id, checkComid: true }],
    [definition(id), definition(id)],
    [definition("tag:arm.com,2025:psa#1.0.0")],
  ]) {
    for (const call of [validateCorim, corimkit.inspect, corimkit.reportManifest]) {
      const error = await call(bytes, { profiles }).catch((error) => error);
      t.strictSame(
        [error.name, codes(error)],
        ["CorimkitError", ["usage"]],
        `${call.name} ${JSON.stringify(profiles)}`,
      );
    }
  }
});

t.test("a passed profile vouches for evidence, and an unknown one does not", async (t) => {
  const id = "tag:example.com,2026:appraised";
  const { bytes } = await createCorim(template(id, { name: "n" }), {});
  const evidence = evidenceOf(measured('{1: {11: "n"}}'), `, 2: "${id}"`);
  t.equal((await appraiseEvidence(evidence, { corims: [bytes], profiles: [{ id }] })).ok, true);
  t.equal((await appraiseEvidence(evidence, { corims: [bytes] })).ok, false);
});

t.test("the sandbox takes ids, and checks the rules of definitions", async (t) => {
  const id = "tag:example.com,2026:sandbox";
  const { bytes } = await createCorim(template(id, { name: "n" }), {});
  const refusing = { id, checkComid: (_, report) => report.error("no tag will do") };
  const [outcomes, store] = [[], t.testdir()];
  for (const profile of [id, refusing]) {
    const onSubmission = (outcome) => outcomes.push(outcome);
    const sandbox = await startSandbox({ store, profiles: [profile], onSubmission });
    await submitCorim(bytes, { apiServer: sandbox.url }).catch((error) => error);
    await sandbox.close();
  }
  t.match(outcomes, [{ stored: String }, { refused: /no tag will do/ }]);
});

t.test("every function gives the same for a passed profile as for a registered one", async (t) => {
  const profile = definition("tag:example.com,2026:gizmo", "gizmo-revision", -3000);
  const source = (revision) => template(profile.id, { "gizmo-revision": revision });
  const profiles = [profile];
  const [corim, next] = await Promise.all(
    [3, 4].map(async (n) => (await createCorim(source(n), { profiles })).bytes),
  );
  const { bytes: key } = await corimkit.generateKey({ alg: "EdDSA" });
  const meta = new TextEncoder().encode('{"signer": {"name": "s"}}');
  const { bytes: signed } = await corimkit.signCorim(corim, { key, meta, profiles });
  const at = new Date("2026-01-01T00:00:00Z");
  const evidence = evidenceOf(measured("{1: {-3000: 3}}"));
  const calls = {
    createCorim: (options) => createCorim(source(3), options),
    signCorim: (options) => corimkit.signCorim(corim, { ...options, key, meta }),
    verifyCorim: (options) => corimkit.verifyCorim(signed, { ...options, key, at }),
    validateCorim: (options) => validateCorim(signed, options),
    "validateCorim for a server": (options) => validateCorim(corim, { ...options, target: "veraison-2608" }),
    displayCorim: (options) => corimkit.displayCorim(signed, { ...options, showTags: true }),
    extractTags: (options) => corimkit.extractTags(signed, options),
    extractRelease: (options) => corimkit.extractRelease(signed, options),
    inspect: (options) => corimkit.inspect(signed, options),
    "convert to JSON": (options) => corimkit.convert(corim, { ...options, to: "json" }),
    "convert to CBOR": (options) =>
      corimkit.convert(corim, { ...options, to: "cbor", target: "veraison-2511" }),
    diff: (options) => corimkit.diff(corim, next, options),
    exportReferenceValues: (options) => corimkit.exportReferenceValues(signed, { ...options, key, at }),
    reportManifest: (options) => corimkit.reportManifest(signed, { ...options, key, at }),
    appraiseEvidence: (options) =>
      appraiseEvidence(evidence, { ...options, corims: [corim], target: "veraison-2608" }),
  };
  const results = (options) => Promise.all(Object.values(calls).map((call) => call(options)));
  const passed = await results({ profiles });
  registerProfile(profile);
  const registered = await results({});
  for (const [index, name] of Object.keys(calls).entries())
    t.strictSame(passed[index], registered[index], name);
});
