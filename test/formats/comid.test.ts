import t from "tap";
import { createComid, displayComid, validateComid } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { newKeyPair } from "../support/key-pair.js";
import {
  abc,
  abcBase64,
  cbor,
  codesOf,
  comidNotation,
  comidTemplate,
  errorsOf,
  hex,
  text,
} from "../support/samples.js";

const create = (measurement, options, environment) =>
  createComid(text(comidTemplate(measurement, environment)), options);
const expected = (measurement, environment) => hex(cbor(comidNotation(measurement, environment)));
const digest = `[1, h'${abc}']`;
const thumbprint = { type: "thumbprint", value: `sha-256;${abcBase64}` };
const serial = { "serial-number": "s" };
const uuid = "31fb5abf023e4992aa4e95f9c1503bfa";

// Each right-hand side is what cocli at 4eada92 wrote for the template.
const asCocliWrites = [
  [{ value: { version: { value: "1", scheme: "rpm" } } }, '{1: {0: {0: "1", 1: "rpm"}}}'],
  [{ value: { version: { value: "1", scheme: 77 } } }, '{1: {0: {0: "1", 1: 77}}}'],
  [{ value: serial, "authorized-by": thumbprint }, `{1: {8: "s"}, 2: 557(${digest})}`],
  [
    { value: serial, "authorized-by": { ...thumbprint, type: "cert-path-thumbprint" } },
    `{1: {8: "s"}, 2: 561(${digest})}`,
  ],
  [{ value: { flags: {}, ...serial } }, '{1: {8: "s"}}'],
  [{ key: null, value: { svn: null, ...serial } }, '{1: {8: "s"}}'],
  [{ Value: serial }, '{1: {8: "s"}}'],
  [{ value: { digests: [] } }, "{1: {2: []}}"],
  [
    { value: { "ip-addr": "1.2.3.4", "mac-addr": "0000.5e00.5301" } },
    "{1: {6: h'00005e005301', 7: h'00000000000000000000ffff01020304'}}",
  ],
  [{ value: { "raw-value-mask": "AA==" } }, "{1: {5: h'00'}}"],
  [{ value: { "raw-value": { type: "bytes", value: [1, 2] } } }, "{1: {4: 560(h'0102')}}"],
  [
    { value: { ueid: "AQI=", uuid: "urn:uuid:00000000-0000-0000-0000-000000000000" } },
    `{1: {9: h'0102', 10: h'${"00".repeat(16)}'}}`,
  ],
  [{ key: { type: "oid", value: "2.999.3" }, value: serial }, `{0: 111(h'883703'), 1: {8: "s"}}`],
  [
    {
      value: {
        "integrity-registers": {
          b: { "key-type": "text", value: [thumbprint.value] },
          "007": { "key-type": "uint", value: [thumbprint.value] },
        },
      },
    },
    `{1: {14: {7: [${digest}], "b": [${digest}]}}}`,
  ],
  [
    {
      value: serial,
      "authorized-by": { type: "cose-key", value: cbor(`{1: 1, -2: h'${abc}', -1: 6}`).toString("base64") },
    },
    `{1: {8: "s"}, 2: 558({1: 1, -2: h'${abc}', -1: 6})}`,
  ],
];

t.test("veraison-2511 gives cocli's bytes, and what is displayed builds them again", async (t) => {
  const options = { target: "veraison-2511" };
  for (const [measurement, notation] of asCocliWrites) {
    const { bytes } = await create(measurement, options);
    t.equal(hex(bytes), expected(notation), notation);
    t.strictSame((await createComid(text((await displayComid(bytes)).template), options)).bytes, bytes);
  }
  const environment = { class: { id: { type: "int", value: -5 } }, group: { type: "bytes", value: "AA==" } };
  t.equal(
    hex((await create({ value: serial }, options, environment)).bytes),
    expected('{1: {8: "s"}}', "{0: {0: 551(-5)}, 2: 560(h'00')}"),
  );
});

t.test("the default target writes the draft's forms", async (t) => {
  const cases = [
    [{ value: { "ip-addr": "192.0.2.1" } }, "{1: {7: h'c0000201'}}"],
    [{ value: { "ip-addr": "2001:DB8::1" } }, "{1: {7: h'20010db8000000000000000000000001'}}"],
    [{ value: serial, "authorized-by": thumbprint }, `{1: {8: "s"}, 2: [557(${digest})]}`],
    [{ value: { "op-flags": ["notConfigured", "recovery"] } }, "{1: {3: {0: false, 2: true}}}"],
    [{ key: "bl2", value: { svn: 3 } }, '{0: "bl2", 1: {1: 3}}'],
    [
      {
        key: { type: "uuid", value: uuid.toUpperCase() },
        value: { svn: { type: "min-value", value: 2 ** 32 } },
      },
      `{0: 37(h'${uuid}'), 1: {1: 553(4294967296)}}`,
    ],
    [{ value: { "int-range": { type: "rawIntRange", value: { min: -1 } } } }, "{1: {15: 564([-1, null])}}"],
  ];
  for (const [measurement, notation] of cases) {
    t.equal(hex((await create(measurement)).bytes), expected(notation), notation);
  }
  t.strictSame(
    await codesOf(create({ value: { digests: [] } })),
    ["empty"],
    "it does not tolerate what cocli does",
  );
  t.strictSame(await codesOf(create({ Value: serial })), ["unknown-key"]);
});

t.test("a digest has one meaning in all its spellings", async (t) => {
  const url = Buffer.from(abc, "hex").toString("base64url");
  for (const spelling of [
    `sha-256;${abcBase64}`,
    `sha-256:${abcBase64}`,
    [1, url],
    `sha256:${abc}`,
    `SHA256:${abc.toUpperCase()}`,
  ]) {
    t.equal(hex((await create({ value: { digests: [spelling] } })).bytes), expected(), String(spelling));
  }
  t.equal(
    hex((await create({ value: { digests: [["sha-256", url]] } })).bytes),
    expected(`{1: {2: [["sha-256", h'${abc}']]}}`),
  );
});

t.test("a digest of the wrong length is refused", async (t) => {
  const cases = {
    [`sha-384;${abcBase64}`]: /needs 48 bytes, found 32/,
    [`sha256:${abc.slice(2)}`]: /found 31/,
    [`sha-256:${abc.slice(0, 43)}`]: /needs 32 bytes/,
    [`sha-384;${abc}`]: /needs 48 bytes, found 32/,
    [`sha384:${"00".repeat(32)}`]: /needs 48 bytes, found 32/,
    [`sha384:${abc}`]: /needs 48 bytes, found 32/,
    [`sha256:${abc.slice(1)}`]: /32 bytes/,
  };
  for (const [spelling, message] of Object.entries(cases)) {
    t.match(
      await errorsOf(create({ value: { digests: [spelling] } })),
      [{ code: "digest-length", message }],
      spelling,
    );
  }
  t.match(await errorsOf(validateComid(cbor(comidNotation("{1: {2: [[1, h'00']]}}")))), [
    { code: "digest-length", offset: 23 },
  ]);
});

t.test("a slip in hex is not taken for base64, nor base64 for hex", async (t) => {
  t.strictSame(await codesOf(create({ value: { digests: [`sha384:${abc.slice(1)}g`] } })), ["invalid-value"]);
  const { bytes } = await create({ value: { digests: [`sha-384;${"3d".repeat(32)}`] } });
  t.equal(hex(bytes), expected(`{1: {2: [[7, h'${"dd".repeat(48)}']]}}`));
});

t.test("no changed byte makes display fail other than with a finding", async (t) => {
  const keys = '{1: {0: "x"}, 4: {2: [[{1: 550(h\'01020304050607\')}, [{0: "k", 1: ["c"]}]]]}}';
  const values = comidNotation(
    `{0: 601({5: h'${abc}'}), 1: {3: 8, 4: 563([h'00', h'ff']), 7: h'01020304', 14: {0: [${digest}]}}, 2: 558({1: 1})}`,
  );
  let shown = 0;
  for (const bytes of [cbor(keys), cbor(values)]) {
    for (let index = 0; index < bytes.length; index++) {
      for (const byte of [0x00, 0x01, 0x40, 0x60, 0x80, 0xa0, 0xf6, bytes[index] ^ 0x20]) {
        // codesOf lets any other exception through.
        if ((await codesOf(displayComid(Buffer.from(bytes).fill(byte, index, index + 1)))).length === 0) {
          shown++;
        }
      }
    }
  }
  t.ok(shown > 100);
});

t.test("what a target cannot hold is an error, or with allowLoss a warning", async (t) => {
  const cases = [
    [
      "veraison-2511",
      { value: serial, "authorized-by": [thumbprint, thumbprint] },
      `{1: {8: "s"}, 2: 557(${digest})}`,
    ],
    ["cocli-1.0", { value: { flags: { "is-debug": true, "is-tcb": true } } }, "{1: {3: 8}}"],
  ];
  for (const [target, measurement, notation] of cases) {
    t.strictSame(await codesOf(create(measurement, { target })), ["target-loss"]);
    const { bytes, findings } = await create(measurement, { target, allowLoss: true });
    t.equal(hex(bytes), expected(notation));
    t.match(findings, [{ code: "target-loss", severity: "warning" }]);
  }
});

t.test("what a target's readers do not know is written, with a warning", async (t) => {
  const { bytes, findings } = await create({ value: { name: "n" } }, { target: "veraison-2511" });
  t.equal(hex(bytes), expected('{1: {11: "n"}}'));
  t.match(findings, [{ code: "target-unknown", path: /value\.name$/ }]);
  const psa = { class: { id: { type: "psa.impl-id", value: abcBase64 } } };
  t.match((await create(undefined, {}, psa)).findings, [{ code: "target-unknown", message: /psa\.impl-id/ }]);
  t.strictSame(await codesOf(create(undefined, { strict: true }, psa)), ["target-unknown"]);
});

t.test("unknown keys and tags are shown, and written back", async (t) => {
  const registers = `{5: [${digest}], "5": [${digest}]}`;
  const measurement = `{0: 9999("k"), 1: {14: ${registers}, 99: 18446744073709551615, -1: [1.0, h'00', simple(16)], "14": {1: null}}}`;
  const bytes = cbor(comidNotation(measurement, '{0: {1: "v", 7: true}}').replace('"x"', `"${uuid}"`));
  const { template } = await displayComid(bytes);
  t.match(template.triples["reference-values"][0].measurements[0], {
    key: { cbor: '9999("k")' },
    value: { extensions: { 99: "18446744073709551615" } },
  });
  t.equal(hex((await createComid(text(template))).bytes), hex(bytes));
});

t.test("a duplicate key fails validate, and display shows both values", async (t) => {
  const bytes = cbor(comidNotation('{1: {8: "first", 8: "second"}}'));
  t.strictSame(await codesOf(validateComid(bytes)), ["duplicate-key"]);
  const { template, findings } = await displayComid(bytes);
  t.match(findings, [{ code: "duplicate-key", severity: "warning" }]);
  t.match(JSON.stringify(template), /first.*second/);
  t.strictSame(await codesOf(createComid(text(template))), ["duplicate-key"]);
});

t.test("a private key never gets into a tag", async (t) => {
  const value = newKeyPair("ed25519").privateKey.export({ type: "pkcs8", format: "pem" });
  const errors = await errorsOf(create({ value: { cryptokeys: [{ type: "pkix-base64-key", value }] } }));
  t.match(errors, [{ code: "private-key" }]);
  t.notMatch(JSON.stringify(errors), value.split("\n")[1]);

  const withCoseKey = (key) =>
    create({
      value: { cryptokeys: [{ type: "cose-key", value: Buffer.from(cbor(key)).toString("base64") }] },
    });
  // An OKP key (RFC 9053, section 7.2) and an AKP key (draft-ietf-cose-dilithium), each without and with its secret.
  for (const [known, secret] of [
    ["1: 1, -1: 6, -2: h'01'", -4],
    ["1: 7, 3: -48, -1: h'01'", -2],
  ]) {
    await t.resolves(withCoseKey(`{${known}}`));
    t.match(await errorsOf(withCoseKey(`{${known}, ${secret}: h'02'}`)), [{ code: "private-key" }]);
  }
});

t.test("long lists, which are encoded early, get the same bytes and findings", async (t) => {
  const template = comidTemplate();
  const measurements = Array.from({ length: 150 }, (_, key) => ({ key, value: { "op-flags": ["debug"] } }));
  template.triples["reference-values"][0].measurements = measurements;
  const notation = measurements.map(({ key }) => `{0: ${key}, 1: {3: 8}}`).join(", ");
  t.equal(hex((await createComid(text(template), { target: "cocli-1.0" })).bytes), expected(notation));
  measurements[140].value = {};
  t.match(await errorsOf(createComid(text(template))), [
    { code: "empty", path: /measurements\[140\]\.value$/ },
  ]);
});

t.test("a missing id is a UUID that follows from the content", async (t) => {
  const idOf = async (name) => {
    const { triples } = comidTemplate({ value: { name } });
    return (await displayComid((await createComid(text({ triples }))).bytes)).template["tag-identity"].id;
  };
  t.match(await idOf("a"), /^.{8}-.{4}-8.{3}-[89ab].{3}-.{12}$/);
  t.equal(await idOf("a"), await idOf("a"));
  t.not(await idOf("a"), await idOf("b"));
});

t.test("an extension under a key that a CoSWID uses does not make a CoMID one", async (t) => {
  const entities = [{ name: "n", roles: ["creator"] }];
  const { bytes } = await createComid(text({ ...comidTemplate(), entities, extensions: { 12: "0" } }));
  t.strictSame(await codesOf(validateComid(bytes)), []);
});

t.test("hex among bytes is taken with its prefix, and never read as base64 in silence", async (t) => {
  const raw = (value) => create({ value: { "raw-value": { type: "bytes", value } } });
  t.strictSame(await raw("hex:DEADBEEF"), {
    bytes: cbor(comidNotation("{1: {4: 560(h'deadbeef')}}")),
    findings: [],
  });
  for (const value of ["DEADBEEF", abc])
    t.match((await raw(value)).findings, [{ severity: "warning", message: /"hex:"/ }]);
  t.strictSame((await raw("AAAAAAAA")).findings, []);
  const { template } = await displayComid((await raw("DEADBEEF")).bytes);
  t.strictSame(await createComid(text(template)), {
    bytes: cbor(comidNotation("{1: {4: 560(h'0c4003044105')}}")),
    findings: [],
  });
});

t.test("a template as people write it gives the bytes of the clean one", async (t) => {
  const environment = { class: { id: { type: "uuid", value: "31FB5ABF-023E-4992-AA4E-95F9C1503BFA" } } };
  const measurement = { value: { digests: `SHA256:${abc.toUpperCase()}` } };
  const series = { selection: measurement, addition: { value: { digests: ["sha-256", { file: "abc" }] } } };
  const triples = {
    "reference-values": { environment, measurement },
    "conditional-endorsement-series": { condition: { environment, measurement }, series },
  };
  const path = workspace(t, { abc: "abc" }).write("t.json", { "tag-identity": { id: "x" }, triples });
  const [place, value] = [`{0: {0: 37(h'${uuid}')}}`, `{1: {2: [${digest}]}}`];
  const added = `{1: {2: [["sha-256", h'${abc}']]}}`;
  t.equal(
    hex((await createComid(path)).bytes),
    hex(
      cbor(
        `{1: {0: "x"}, 4: {0: [[${place}, [${value}]]], 8: [[[${place}, [${value}]], [[[${value}], [${added}]]]]]}}`,
      ),
    ),
  );
});
