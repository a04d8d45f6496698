import { decode } from "cbor2";
import t from "tap";
import {
  A,
  B,
  comidOf,
  corimOf,
  differences,
  ENV,
  errorCodes,
  evidenceOf,
  measured,
  notation,
  run,
  vector,
} from "../support/appraisal.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1 } from "../support/cose.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, codesOf, errorsOf, text } from "../support/samples.js";

t.test("of a set of keys, only the one that signed is the authority", async (t) => {
  const [other, signer] = [keyPair(), keyPair()];
  const state = measured("{1: {1: 1}}");
  const signed = sign1(signer.privateKey, { payload: corimOf(state) });
  const { acs } = await run(evidenceOf(state), signed, {
    key: text({ keys: [other.jwk, signer.jwk] }),
    acs: true,
  });
  const value = signer.publicKey.export({ type: "spki", format: "pem" });
  t.strictSame(
    acs[1].authority.map((key) => key.value.trim()),
    [value.trim()],
  );
});

t.test("Veraison's concise evidence: measurements, keys and software", needs(vectors), async (t) => {
  const [[[environment, [item]]], [[device, keys]], [[host, [software]]]] = [
    ["evidence", 0],
    ["identity", 1],
    ["coswid", 4],
  ].map(([name, key]) =>
    decode(vector(`evidence/ce-${name}.cbor`))
      .contents.get(0)
      .get(key),
  );
  const [values, identity, files] = ["evidence", "identity", "coswid"].map((name) =>
    vector(`evidence/ce-${name}.cbor`),
  );
  const reference = corimOf(measured(notation(item), notation(environment)));
  t.ok((await run(values, reference)).ok);
  for (const evidence of [identity, files])
    t.match(await run(evidence, reference), { ok: false, environments: [{ status: "not-appraised" }] });

  const listed = (index, list) => corimOf(`${index}: [[${notation(device)}, ${notation(list)}]]`);
  t.ok((await run(identity, listed(2, keys))).ok);
  t.match(await run(identity, listed(2, keys.slice(1))), {
    ok: false,
    environments: [{ status: "mismatch" }],
  });
  t.notOk((await run(identity, listed(3, keys))).ok, "an attestation key is no identity key");

  const payload = notation(software.get(1));
  const tag = (content, id = software.get(0)) =>
    cbor(`{0: "${id}", 1: "n", 2: {31: "e", 33: 1}, 6: ${content}, 12: 0, 13: "1"}`);
  t.ok((await run(files, tag(payload))).ok);
  t.match(differences(await run(files, tag(payload.replace(/h'[\da-f]{64}'/i, A)))), [
    { measurement: "rrdetector/rrdetector.exe", field: "hash", expected: `sha-256 ${abc}` },
  ]);
  for (const other of [
    payload.replace("532712", "1"),
    payload.replace(".exe", ".dll"),
    payload.replace(/, 7: \[.*?\]/, ""),
  ]) {
    t.notOk((await run(files, tag(other))).ok, other);
  }
  const unnamed = evidenceOf(`4: [[${notation(host)}, [{1: ${payload}}]]]`);
  const link = corimOf(`6: [[${notation(host)}, ["linked"]]]`);
  t.ok((await run(unnamed, [link, tag(payload, "linked")])).ok);
  t.notOk((await run(unnamed, tag(payload, "linked"))).ok);
  t.notOk((await run(files, [link, tag(payload)])).ok, "a tag other than the linked one");
});

t.test("SWID XML is a reference, and one path on two drives is two files", async (t) => {
  const other = "bb".repeat(32);
  const tag = (...files) =>
    text(
      `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" xmlns:s="http://www.w3.org/2001/04/xmlenc#sha256" name="n" tagId="t"><Entity name="e" role="tagCreator"/><Payload>${files.map(([root, hash]) => `<File root="${root}" name="f" s:hash="${hash}"/>`).join("")}</Payload></SoftwareIdentity>`,
    );
  const found = (...files) =>
    evidenceOf(
      `4: [[${ENV}, [{0: "t", 1: {17: [${files.map(([root, hash]) => `{7: [1, h'${hash}'], 24: "f", 25: "${root}"}`)}, {24: "g"}]}}]]]`,
    );
  const [c, d] = [
    ["C:", abc],
    ["D:", other],
  ];
  t.match(await run(found(["c:", abc]), tag(c)), { ok: true, notChecked: { 3: /only files/ } });
  t.ok((await run(found(["/", abc]), tag(c))).ok);
  t.ok((await run(found(d, c), tag(c, d))).ok);
  t.notOk((await run(found(["C:", other], ["D:", abc]), tag(c, d))).ok);
  t.match(differences(await run(found(["D:", abc]), tag(c))), [
    { field: "root", expected: "C:/", actual: "D:/" },
  ]);
  t.strictSame((await run(found(c, d), tag(c))).environments[0].notCompared, ['file "f"', 'file "g"']);
});

t.test("it says when a tag is replaced, or rests on another manifest", async (t) => {
  const [state, later] = [measured('{1: {11: "n"}}'), measured('{1: {11: "m"}}')];
  const old = cbor(comidOf(state));
  for (const [head, codes] of [
    ['1: {0: "x", 1: 2}', ["duplicate-tag"]],
    ['1: {0: "y"}, 3: [{0: "x", 1: 1}]', ["duplicate-tag"]],
    ['1: {0: "y", 1: 2}, 3: [{0: "x", 1: 0}]', []],
  ]) {
    const corims = [old, cbor(`{${head}, 4: {${later}}}`)];
    t.strictSame(errorCodes(await run(evidenceOf(state), corims, { strict: true })), codes, head);
  }
  const { notChecked } = await run(
    evidenceOf(state),
    corimOf(state, ', 2: [{0: 32("https://example.com/r")}]'),
  );
  t.match(notChecked.at(-1), /dependent RIMs/);
});

t.test("a slip in diagnostic notation is shown at its place", async (t) => {
  const corim = corimOf(measured('{1: {11: "n"}}'));
  t.match(await errorsOf(run(text("571({0: {0: [\n1 ! 2]}})"), corim)), [
    { code: "syntax", line: 2, column: 3 },
  ]);
  t.strictSame(await codesOf(run(text(`571({0: "${"x".repeat(2 ** 20)}"})`), corim)), ["limit-size"]);
});

t.test("dates count with and without trust, and a manifest that fails is not used", async (t) => {
  const state = '{1: {11: "n"}}';
  const { privateKey, jwk, publicKey } = keyPair();
  const pem = JSON.stringify(publicKey.export({ type: "spki", format: "pem" }));
  const vouched = `10: [[[[${ENV}, [{1: {11: "n"}, 2: [554(${pem})]}]]], [[${ENV}, [{1: {8: "s"}}]]]]]`;
  const corim = corimOf(`${measured(state)}, ${vouched}`, ", 4: {0: 1(1000), 1: 1(2000)}");
  const [evidence, signed, at] = [
    evidenceOf(measured(state)),
    sign1(privateKey, { payload: corim }),
    new Date(1500_000),
  ];
  for (const [manifest, trust] of [
    [corim, {}],
    [signed, {}],
    [signed, { key: text(jwk) }],
  ]) {
    t.strictSame(await codesOf(run(evidence, manifest, trust)), ["expired"]);
    t.strictSame(await codesOf(run(evidence, manifest, { ...trust, at: new Date(0), allowExpired: true })), [
      "not-yet-valid",
    ]);
    t.ok((await run(evidence, manifest, { ...trust, allowExpired: true })).ok);
    const { ok, manifests, endorsements } = await run(evidence, manifest, { ...trust, at });
    t.strictSame(
      [ok, manifests[0].signature === "verified", endorsements.length],
      trust.key ? [true, true, 1] : [true, false, 0],
    );
  }
  t.strictSame(await codesOf(run(evidence, signed, { at, key: text(keyPair().jwk) })), ["signature-invalid"]);
  t.strictSame(await codesOf(run(evidence, [signed, corim], { at, key: text(jwk) })), ["wrong-kind"]);
});

t.test("evidence of an unknown kind is named as such", async (t) => {
  const corim = corimOf(measured('{1: {11: "n"}}'));
  for (const [evidence, name] of [
    [corim, "an unsigned CoRIM"],
    [cbor("17([h'', {}, h'', h''])"), "COSE_Mac0"],
    [cbor("18([h'', {}, <<{1: 2}>>, h''])"), "a COSE message with other content"],
    [cbor(`{2396: ${A}}`), "without its signature"],
    [cbor("[1, 2]"), "CBOR of an unknown kind"],
    [text({ a: 1 }), "JSON"],
    [Buffer.alloc(0), "empty"],
  ]) {
    t.match(await errorsOf(run(evidence, corim)), [
      { code: "wrong-kind", message: new RegExp(`evidence of an unknown kind: .*${name}`) },
    ]);
  }
});

t.test("the command", async (t) => {
  const digest = (value) => measured(`{1: {2: [[1, ${value}]]}}`);
  const { corimkit } = workspace(t, {
    good: evidenceOf(digest(A)).toString("base64"),
    bad: evidenceOf(digest(B)),
    corim: corimOf(digest(A), ", 4: {1: 1(1000000000)}"),
    other: corimOf(measured('{1: {11: "n"}}', '{0: {1: "w"}}')),
  });
  const passed = corimkit("appraise good --corim other corim --at 2001-01-01 --json");
  t.equal(passed.status, 0);
  t.match(JSON.parse(passed.stdout), {
    ok: true,
    manifests: [{ signature: "none" }, { signature: "none" }],
    notChecked: [/freshness.*does not replace a verifier/],
  });
  const failed = corimkit("appraise bad --corim corim --allow-expired");
  t.equal(failed.status, 1);
  t.match(
    failed.stdout,
    new RegExp(
      `expected sha-256 ${abc}\n +actual +sha-256 ${"bb".repeat(32)}\n.*not verified.*freshness`,
      "s",
    ),
  );
});
