import t from "tap";
import {
  buildRelease,
  createComid,
  createCorim,
  displayComid,
  displayCorim,
  generateKey,
  registerProfile,
  signCorim,
  submitCorim,
  validateCorim,
} from "../../dist/index.js";
import { newKeyPair } from "../support/key-pair.js";
import {
  abc,
  cbor,
  codesOf,
  comidNotation,
  comidTemplate,
  corimNotation,
  errorsOf,
  hex,
  meta,
  text,
} from "../support/samples.js";
import { serve, session } from "../support/server.js";

const bytes = (size, fill = 1) => ({ type: "bytes", value: Buffer.alloc(size, fill).toString("base64") });
const pem = newKeyPair("ec", { namedCurve: "P-256" }).publicKey.export({
  type: "spki",
  format: "pem",
});
const key = { type: "pkix-base64-key", value: pem };
const digests = [["sha-256", bytes(32).value]];
const instance = { ...bytes(33), type: "ueid" };
const component = (name) => ({
  key: name,
  value: { name: "BL", version: { value: "1" }, digests, cryptokeys: [bytes(32)] },
});
const refvalId = { type: "psa.refval-id", value: { "signer-id": bytes(32).value } };
const platform = (id, measurements) => ({
  "reference-values": [{ environment: { class: { id } }, measurements }],
  "attester-verification-keys": [{ environment: { class: { id }, instance }, "verification-keys": [key] }],
});
const implId = { ...bytes(32), type: "psa.impl-id" };
const config = {
  key: "cca.platform-config",
  value: { "raw-value": { type: "masked", value: { value: "AQ==", mask: "/w==" } } },
};
const register = { "key-type": "text", value: [`sha256:${abc}`] };

const valid = {
  "tag:arm.com,2025:psa#1.0.0": platform(bytes(32), [component("psa.software-component")]),
  "tag:arm.com,2025:cca_platform#1.0.0": platform(bytes(32), [component("cca.software-component"), config]),
  "tag:arm.com,2025:cca_realm#1.0.0": {
    "reference-values": [
      {
        environment: { class: { id: bytes(32) } },
        measurements: [
          { key: "cca.rim", value: { digests } },
          { key: "cca.rpv", value: { "raw-value": bytes(64) } },
        ],
      },
    ],
  },
  "http://arm.com/psa/iot/1": platform(implId, [{ key: refvalId, value: { digests: register.value } }]),
  "http://arm.com/cca/ssd/1": platform(implId, [
    { key: refvalId, value: { digests: register.value } },
    { key: { type: "cca.platform-config-id", value: "c" }, value: { "raw-value": bytes(4) } },
  ]),
  "http://arm.com/cca/realm/1": {
    "reference-values": [
      {
        environment: { instance: bytes(32) },
        measurements: [{ value: { "integrity-registers": { rim: register }, "raw-value": bytes(64) } }],
      },
    ],
  },
};
const [psa, cca, realm, oldPsa, oldCca, oldRealm] = Object.keys(valid);

/** The valid triples with one value replaced. */
function changed(profile, path, value) {
  const triples = JSON.parse(JSON.stringify(valid[profile]));
  const steps = path
    .replace(/^R/, "reference-values.0")
    .replace(/^K/, "attester-verification-keys.0")
    .replace(".M", ".measurements")
    .split(".");
  const last = steps.pop();
  steps.reduce((node, step) => node[step], triples)[last] = value;
  return triples;
}

/** Makes the CoRIM around the profile's back, so that it exists even where it is invalid. */
async function corimOf(profile, triples) {
  const comid = await createComid(text({ triples }));
  return cbor(`501({0: "id", 1: [506(h'${hex(comid.bytes)}')], 3: 32("${profile}")})`);
}

async function verdict(profile, triples) {
  const findings = await validateCorim(await corimOf(profile, triples)).then(
    ({ findings }) => findings,
    (error) => error.findings,
  );
  return findings.filter(({ code }) => code === "profile");
}

// Each is a requirement of the profile's draft.
const keyRules = [
  ["K.environment.instance", null, /instance id/],
  ["K.environment.instance", bytes(33), /instance id/],
  ["K.environment.instance", { ...bytes(33, 2), type: "ueid" }, /instance id/],
  ["K.environment.instance", { ...bytes(17), type: "ueid" }, /instance id/],
  ["K.environment.class", { vendor: "v" }, /implementation id/],
  ["K.verification-keys.1", key, /one attestation key/],
  ["K.verification-keys.0", bytes(32), /pkix-base64-key/],
  ["R.environment.class.id", { type: "oid", value: "1.2.3" }, /implementation id/],
  ["R.environment.instance", { ...bytes(7, 2), type: "ueid" }, /instance id/],
  ["R.M.0.key", null, /key must be/],
  ["R.M.0.key", "other", /key must be/],
  ["R.M.0.value", { name: "BL", cryptokeys: [bytes(32)] }, /needs a digest/],
];
const componentRules = [
  ...keyRules,
  ["K.verification-keys.0.value", "MFkw", /SubjectPublicKeyInfo/],
  ["K.verification-keys.0", { key: "AAAA" }, /SubjectPublicKeyInfo/],
  ["R.environment.class.id", bytes(31), /32 bytes, found 31/],
  ["R.environment.class.id", implId, /other year/],
  ["R.M.0.authorized-by", [key], /authorized-by/],
  ["R.M.0.value.svn", 1, /has no "svn"/],
  ["R.M.0.value.extensions", { "-5": 1 }, /has no key -5/],
  ["R.M.0.value.cryptokeys", null, /signer id/],
  ["R.M.0.value.cryptokeys.1", bytes(32), /signer id/],
  ["R.M.0.value.cryptokeys.0", key, /signer id/],
  ["R.M.0.value.cryptokeys.0", bytes(20), /signer id needs/],
  ["R.M.0.value.digests.0", ["sha3-224", bytes(28).value], /32, 48 or 64/],
];
const errors = {
  [psa]: [
    ...componentRules,
    [
      "conditional-endorsements",
      {
        conditions: {
          environment: { class: { vendor: "v" } },
          measurements: component("psa.software-component"),
        },
        endorsements: {
          environment: { class: { id: bytes(32) } },
          measurements: { value: { "psa-cert-num": "1234567890123 - 12345" } },
        },
      },
      /implementation id/,
    ],
  ],
  [cca]: [
    ...componentRules,
    ["R.M.2", config, /one platform configuration/],
    ["R.M.1.value.raw-value", bytes(4), /"masked"/],
    ["R.M.1.value.name", "n", /has no "name"/],
    ["R.M.1.authorized-by", [key], /authorized-by/],
  ],
  [realm]: [
    ["R.environment.class", { vendor: "v" }, /class id/],
    ["R.environment.class.id", bytes(16), /found 16/],
    ["R.environment.class.id", bytes(32, 2), /differs/],
    ["R.M.0.key", "cca.rem0", /RIM\) is missing/],
    ["R.M.2", { key: "cca.rem4", value: { digests } }, /key must be/],
    ["R.M.0.value", { name: "n" }, /needs a digest/],
    ["R.M.0.authorized-by", [key], /authorized-by/],
    ["R.M.1.value", { digests }, /RPV/],
  ],
  [oldPsa]: keyRules,
  [oldCca]: [...keyRules, ["R.M.1.value", { digests }, /platform configuration/]],
  [oldRealm]: [
    ["R.environment.instance", instance, /instance of type "bytes"/],
    ["R.environment.class", { id: bytes(32) }, /"uuid"/],
    ["R.M.0.value.integrity-registers", { rem0: register }, /RIM\) is missing/],
    ["R.M.0.value.integrity-registers.rem4", register, /no register "rem4"/],
    ["R.M.0.value.raw-value", config.value["raw-value"], /RPV/],
  ],
};

for (const [profile, rules] of Object.entries(errors)) {
  t.test(`each rule of ${profile} is held`, async (t) => {
    t.strictSame(await verdict(profile, valid[profile]), []);
    for (const [path, value, message] of rules) {
      const found = (await verdict(profile, changed(profile, path, value))).filter(
        ({ severity }) => severity === "error",
      );
      t.ok(
        found.length === 1 && message.test(found[0].message),
        `${path}: ${found.map((error) => error.message)}`,
      );
    }
  });
}

t.test("what accepted files do against the drafts is a warning", async (t) => {
  const warnings = [
    [psa, "R.M.0.value.digests", register.value, /should be text/],
    [psa, "R.M.0.value.version.scheme", "semver", /no scheme/],
    [cca, "R.M.1.value", { "raw-value": bytes(2), "raw-value-mask": "/w==" }, /differ in length/],
    [cca, "R.measurements", [config], /whole platform/],
    [realm, "R.M.1.value.raw-value", bytes(44), /RPV of 64/],
    [oldRealm, "R.M.0.value.raw-value", bytes(44), /RPV of 64/],
    [realm, "R.M.2", { key: "cca.rim", value: { digests } }, /one "cca.rim"/],
  ];
  for (const [profile, path, value, message] of warnings) {
    t.strictSame(
      (await verdict(profile, changed(profile, path, value))).map((finding) => [
        finding.severity,
        message.test(finding.message),
      ]),
      [["warning", true]],
      path,
    );
  }
});

t.test("create, build, sign and submit hold the profile too, and place what they find", async (t) => {
  const triples = changed(psa, "R.M.0.value.cryptokeys.0", bytes(20));
  const corim = await corimOf(psa, triples);
  const comid = (await createComid(text({ triples }))).bytes;
  const signerId = cbor(`560(h'${"01".repeat(20)}')`);
  const { url, requests } = await serve(t, () => session({ status: "success" }));
  const inFile = (file) => [
    {
      code: "profile",
      path: /measurements\[0\]\.value\.cryptokeys\[0\]$/,
      offset: Buffer.from(file).indexOf(signerId),
    },
  ];

  t.match(await errorsOf(createCorim(text({ profile: psa }), { comids: [comid] })), inFile(comid));
  t.match(await errorsOf(signCorim(corim, { key: (await generateKey()).bytes, meta })), inFile(corim));
  t.match(await errorsOf(submitCorim(corim, { apiServer: url })), inFile(corim));
  t.strictSame(requests, []);

  const release = text({ corim: { profile: psa }, comids: [{ triples }] });
  const line =
    String(release.bytes)
      .split("\n")
      .findIndex((line) => line.includes('"cryptokeys"')) + 2;
  t.match(await errorsOf(buildRelease(release)), [{ code: "profile", line }]);
});

t.test("a fault in one triple hides no breach in another, however long the list", async (t) => {
  const good = `[{0: {0: 560(h'${abc}')}}, [{0: "psa.software-component", 1: {2: [["sha-256", h'${abc}']], 13: [560(h'${abc}')]}}]]`;
  const triples = ['"no triple"', ...Array(200).fill(good), good.replace("psa.software", "psa.hardware")];
  const corim = cbor(corimNotation(`, 3: 32("${psa}")`, `{1: {0: "x"}, 4: {0: [${triples}]}}`));
  t.strictSame(
    (await errorsOf(validateCorim(corim))).map(({ code, path }) => [code, path]),
    [
      ["wrong-type", "tags[0].triples.reference-values[0]"],
      ["profile", "tags[0].triples.reference-values[201].measurements[0].key"],
    ],
  );
});

t.test("a fault in one measurement hides no breach beside it", async (t) => {
  const triples = changed(psa, "R.environment.class.id", bytes(1));
  triples["reference-values"][0].measurements.push({ value: { nmae: "n" } }, component("other"));
  const release = text({ corim: { profile: psa }, comids: [{ triples }] });
  t.strictSame(await codesOf(buildRelease(release)), ["unknown-key", "profile", "profile"]);
});

t.test("a profile's rules hold under each spelling that is written as its id", async (t) => {
  for (const profile of [psa.replace("tag", "TAG"), `${oldPsa}#`]) {
    const created = createCorim(text({ profile }), {
      comids: [cbor(comidNotation())],
      target: "veraison-2608",
    });
    t.strictSame(await codesOf(created), ["profile", "profile"], profile);
  }
});

t.test("an unknown profile is a notice, also with --strict", async (t) => {
  const { findings } = await validateCorim(cbor(corimNotation(', 3: 32("tag:example.com,2026:other")')), {
    strict: true,
  });
  t.match(findings, [{ code: "profile-unknown", severity: "notice", path: "profile" }]);
});

t.test(
  "a private key has a name under its own profile or none, and must fit only under its own",
  async (t) => {
    const intel = ", 3: 111(h'6086480186f84d011001')";
    const valueIn = async (profile, item) => {
      const corim = cbor(corimNotation(profile, comidNotation(`{1: {-73: ${item}}}`)));
      const { tags } = await displayCorim(corim, { showTags: true });
      return [
        Object.keys(tags[0].triples["reference-values"][0].measurements[0].value),
        await codesOf(validateCorim(corim)),
      ];
    };
    t.strictSame(await valueIn(intel, "60010([2, 6])"), [["isvsvn"], []]);
    t.strictSame(await valueIn("", "60010([2, 6])"), [["isvsvn"], []]);
    t.strictSame(await valueIn(', 3: 32("tag:example.com,2026:other")', "60010([2, 6])"), [
      ["extensions"],
      [],
    ]);
    t.strictSame(await valueIn("", '"six"'), [["extensions"], []]);
    t.strictSame(await valueIn(intel, '"six"'), [["isvsvn"], ["wrong-type"]]);
  },
);

t.test("Intel's fields are written as its draft has them", async (t) => {
  const atLeast = {
    type: "numeric-expression",
    value: { "numeric-operator": "greater_or_equal", "numeric-type": { type: "uint", value: 6 } },
  };
  const value = {
    isvsvn: atLeast,
    pceid: "0000",
    attributes: "AQI=",
    mrtee: {
      type: "digest-expression",
      value: { "set-operator": "non_member", "set-digest": [`sha256:${abc}`] },
    },
    tcbstatus: { type: "string", value: ["UpToDate"] },
  };
  const notation = `{1: {-73: 60010([2, 6]), -80: "0000", -82: h'0102', -83: 60020([7, [[1, h'${abc}']]]), -88: ["UpToDate"]}}`;
  t.equal(hex((await createComid(text(comidTemplate({ value })))).bytes), hex(cbor(comidNotation(notation))));
  t.match(await errorsOf(createComid(text(comidTemplate({ value: { isvsnv: 1 } })))), [
    { message: /did you mean "isvsvn"/ },
  ]);
  t.strictSame(
    await codesOf(createComid(text(comidTemplate({ value: { isvsvn: 1, extensions: { "-73": 2 } } })))),
    ["duplicate-key"],
  );
});

t.test("a library user adds a profile with fields and rules", async (t) => {
  const id = "tag:example.com,2026:gizmo";
  const fields = {
    board: {
      key: -900,
      type: {
        map: {
          revision: { key: 0, type: "uint", required: true },
          fuses: { key: 1, type: { list: "bytes" } },
        },
      },
    },
  };
  registerProfile({
    id,
    name: "Gizmo",
    fields: { "measurement-values": fields, corim: { line: { key: -901, type: "text" } } },
    checkComid({ triples }, report) {
      const path = ["triples", "reference-values", 0, "measurements", 0, "value", "board"];
      if (path.slice(1).reduce((node, step) => node[step], triples).revision > 9)
        report.error("no such board", path);
    },
  });
  const comidOf = (revision) => comidNotation(`{1: {-900: {0: ${revision}, 1: [h'01']}}}`);
  const corimOf = (revision) => cbor(corimNotation(`, 3: 32("${id}"), -901: "A"`, comidOf(revision)));
  const template = comidTemplate({ value: { board: { revision: 3, fuses: ["AQ=="] } } });

  t.strictSame((await displayComid(cbor(comidOf(3)))).template, template);
  t.strictSame(
    await createCorim(text({ "corim-id": "id", profile: id, line: "A", tags: [{ comid: template }] }), {}),
    { bytes: corimOf(3), findings: [] },
  );
  t.match(await errorsOf(validateCorim(corimOf(10))), [
    { code: "profile", message: "Gizmo: no such board", offset: corimOf(10).indexOf(cbor("-900")) + 3 },
  ]);
  t.strictSame(await codesOf(validateCorim(corimOf('"3"'))), ["wrong-type"]);

  for (const wrong of [
    { id },
    { id: "gizmo" },
    { id: `${id}2`, fields: { flags: { mine: { key: 3, type: "bool" } } } },
    { id: `${id}2`, fields: { comid: { lang: { key: -1, type: "text" } } } },
    { id: `${id}2`, fields: { comid: { mine: { key: -1, type: "float" } } } },
    { id: `${id}2`, fields: { class: {} } },
  ]) {
    t.throws(() => registerProfile(wrong), { code: "usage" });
  }
});
