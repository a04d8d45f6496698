import t from "tap";
import {
  buildRelease,
  convert,
  createComid,
  createCorim,
  displayCorim,
  inspect,
  validateComid,
  validateCorim,
} from "../../dist/index.js";
import {
  abc,
  abcBase64,
  cbor,
  comidNotation,
  comidTemplate,
  corimNotation,
  hex,
  text,
} from "../support/samples.js";

// What is refused, ignored or loaded here was seen by running veraison/corim at b8653a7 and at 7ca6407.

const target = "veraison-2608";
const [psa, cca, realm] = ["psa", "cca_platform", "cca_realm"].map(
  (name) => `tag:arm.com,2025:${name}#1.0.0`,
);
const bytes = { type: "bytes", value: abcBase64 };
const environment = { class: { vendor: "v" } };
const measurements = [{ value: { name: "n" } }];
const masked = { "raw-value": { type: "masked", value: { value: "AQ==", mask: "/w==" } } };
const maskBeside = { "raw-value": { type: "bytes", value: "AQ==" }, "raw-value-mask": "/w==" };

const withValue = (value) => comidTemplate({ value });
const withTriples = (triples) => ({ "tag-identity": { id: "x" }, triples });
const withSeries = (condition) =>
  withTriples({
    "conditional-endorsement-series": {
      condition,
      series: { selection: measurements, addition: measurements },
    },
  });
const inCorim = (comid, more) => ({ "corim-id": "id", tags: [{ comid }], ...more });
const underProfile = (profile, measurements) =>
  text(
    inCorim(withTriples({ "reference-values": { environment: { class: { id: bytes } }, measurements } }), {
      profile,
    }),
  );
const component = (key, more) => ({
  key,
  value: { digests: [["sha-256", abcBase64]], cryptokeys: [bytes], ...more },
});
const platform = (configuration, more) =>
  underProfile(cca, [
    component("cca.software-component", more),
    { key: "cca.platform-config", value: configuration },
  ]);

const summary = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);
const unknownTo = ({ findings }) =>
  findings.filter(({ code }) => code === "target-unknown").map(({ message }) => message);
const starter = (kind) => new URL(`../../templates/${kind}/corimkit.yaml`, import.meta.url).pathname;

t.test("an algorithm is written as a number wherever a digest stands", async (t) => {
  const everywhere = (algorithm) => {
    const digest = [algorithm, abcBase64];
    const value = {
      digests: [digest],
      cryptokeys: ["thumbprint", "cert-thumbprint", "cert-path-thumbprint"].map((type) => ({
        type,
        value: digest,
      })),
      "integrity-registers": { rim: { "key-type": "text", value: [digest] } },
      mrtee: { type: "digest", value: [digest] },
    };
    // A long list is encoded while it is parsed.
    const triples = { "reference-values": { environment, measurements: Array(101).fill({ value }) } };
    return text(
      inCorim(withTriples(triples), { "dependent-rims": { href: "https://a.example", thumbprint: digest } }),
    );
  };
  const numbered = await createCorim(everywhere(1), {});
  const named = await createCorim(everywhere("sha-256"), {});
  t.not(hex(named.bytes), hex(numbered.bytes));
  for (const made of [
    await createCorim(everywhere("sha-256"), { target }),
    await convert(named.bytes, { to: "cbor", target }),
  ]) {
    t.strictSame([hex(made.bytes), made.findings], [hex(numbered.bytes), []]);
  }
  const one = await createComid(text(withValue({ digests: [["sha-256", abcBase64]] })), { target });
  t.equal(hex(one.bytes), hex(cbor(comidNotation())));
});

t.test("a finished tag keeps its text algorithm, with a warning", async (t) => {
  const comid = cbor(comidNotation(`{1: {2: [["sha-256", h'${abc}']]}}`));
  const made = await createCorim(text({ profile: "tag:example.com,2026:p" }), { target, comids: [comid] });
  t.match(hex(made.bytes), hex(comid));
  for (const result of [made, await validateComid(comid, { target })]) {
    t.match(unknownTo(result), [/algorithm as text.*by its number/]);
  }
  const template = await convert(made.bytes, { to: "json" });
  t.equal(
    hex((await convert(text(String(Buffer.from(template.bytes))), { to: "cbor" })).bytes),
    hex(made.bytes),
  );
});

t.test("create, convert and validate warn of each thing that the library cannot read", async (t) => {
  const keys = { environment, "verification-keys": [bytes] };
  const triple = { environment, measurements };
  const other = { class: { vendor: "w" } };
  const locator = (more) => ({ "dependent-rims": { href: "https://a.example", ...more } });
  const cases = [
    [/as text/, withValue({ digests: [["sm3", abcBase64]] })],
    [/1 to 12/, withValue({ digests: [[0, abcBase64]] })],
    [/1 to 12/, withValue({ digests: [[-16, abcBase64]] })],
    [/"masked".*"raw-value-mask"/, withValue(masked)],
    [/"uint".*"exact-value"/, withValue({ svn: 3 })],
    [/empty version/, withValue({ version: { value: "" } })],
    [/int-range/, withValue({ "int-range": 3 })],
    [/is-runtime-updatable/, withValue({ flags: { "is-runtime-updatable": true } })],
    [/pkix-asn1der-cert/, withValue({ cryptokeys: [{ ...bytes, type: "pkix-asn1der-cert" }] })],
    [/thumbprint/, comidTemplate(undefined, { instance: { type: "thumbprint", value: [1, abcBase64] } })],
    [/psa.impl-id/, comidTemplate(undefined, { class: { id: { ...bytes, type: "psa.impl-id" } } })],
    [/"conditions"/, withTriples({ "dev-identity-keys": { ...keys, conditions: { mkey: 1 } } })],
    [
      /listed twice/,
      withTriples({ "dependency-triples": { "domain-id": environment, trustees: [other, other] } }),
    ],
    [
      /membership-triples/,
      withTriples({ "membership-triples": { "domain-id": environment, members: other } }),
    ],
    [/coswid-triples/, withTriples({ "coswid-triples": { environment, "tag-ids": ["a"] } })],
    [
      /conditional-endorsements/,
      withTriples({ "conditional-endorsements": { conditions: triple, endorsements: triple } }),
    ],
    [/without measurements/, withSeries({ environment })],
    [/authorized-by/, withSeries({ ...triple, "authorized-by": [bytes] })],
    [/href as a list/, comidTemplate(), locator({ href: ["https://a.example"] })],
    [/thumbprint as a list/, comidTemplate(), locator({ thumbprint: [[1, abcBase64]] })],
  ];
  for (const [message, comid, more] of cases) {
    const template = text(inCorim(comid, more));
    const made = await createCorim(template, { target });
    const converted = await convert((await createCorim(template, {})).bytes, { to: "cbor", target });
    const found = [made, converted, await validateCorim(made.bytes, { target })].map(unknownTo);
    t.strictSame(
      found.map((messages) => messages.map((one) => message.test(one))),
      [[true], [true], [true]],
      String(message),
    );
  }
});

t.test("a CoTL and the signatures that the library cannot read get a warning", async (t) => {
  const cotl = { "tags-list": [{ id: "x" }], validity: { "not-after": "2999-01-01" } };
  const listed = await createCorim(text({ tags: [{ comid: comidTemplate() }, { cotl }] }), { target });
  t.match(unknownTo(listed), [/CoTL/]);
  const [type, meta, payload] = [
    '3: "application/rim+cbor"',
    '8: <<{0: {0: "s"}}>>',
    `<<${corimNotation()}>>`,
  ];
  const unknownIn = async (notation) => unknownTo(await validateCorim(cbor(notation), { target }));
  t.strictSame(await unknownIn(`18([<<{1: -7, ${type}, ${meta}}>>, {}, ${payload}, h'00'])`), []);
  t.match(await unknownIn(`18([<<{1: -7, ${type}, 15: {1: "s"}}>>, {}, ${payload}, h'00'])`), [
    /without corim-meta/,
  ]);
  t.match(await unknownIn(`98([<<{${type}, ${meta}}>>, {}, ${payload}, [[<<{1: -7}>>, {}, h'00']]])`), [
    /COSE_Sign/,
  ]);
});

t.test("what the library reads gets no warning", async (t) => {
  for (const comid of [
    withValue({ ...maskBeside, svn: { type: "min-value", value: 1 }, version: { value: "1" } }),
    withValue({ flags: { "is-confidentiality-protected": true } }),
    comidTemplate(undefined, { class: { id: { type: "int", value: 3 } } }),
    withTriples({ "dependency-triples": { "domain-id": environment, trustees: { class: { vendor: "w" } } } }),
    withSeries({ environment, measurements }),
  ]) {
    t.strictSame((await createComid(text(comid), { target })).findings, []);
  }
});

t.test("numbered algorithms get Arm's warning only where the readers take text", async (t) => {
  const template = underProfile(psa, [component("psa.software-component", { digests: [[1, abcBase64]] })]);
  const made = await createCorim(template, { target });
  const results = [made, await validateCorim(made.bytes, { target }), await validateCorim(made.bytes)];
  t.strictSame(results.map(summary), [[], [], []]);
  t.notOk((await inspect(made.bytes)).findings.some(({ code }) => code === "profile"));
  t.strictSame(summary(await createCorim(template, {})), ["warning profile"]);
});

t.test(
  "CCA forms that Veraison refuses are a notice for the draft, and a warning for its services",
  async (t) => {
    const digests = [
      ["sha-256", abcBase64],
      ["sha3-256", abcBase64],
    ];
    for (const template of [
      platform(masked),
      platform(maskBeside, { version: { value: "1" } }),
      underProfile(realm, [{ key: "cca.rim", value: { digests } }]),
    ]) {
      t.strictSame(summary(await createCorim(template, { strict: true })), ["notice target-unknown"]);
      t.strictSame(summary(await createCorim(template, { target })), ["warning target-unknown"]);
    }
  },
);

t.test("the starters have only forms that Veraison loads, and nothing warns against them", async (t) => {
  for (const kind of ["firmware", "psa", "cca", "software"]) {
    for (const options of [{}, { target }]) {
      const built = await buildRelease(starter(kind), options);
      // The library loads a CoRIM without a profile, but the server has no scheme for it.
      const isRefused = options.target && (kind === "firmware" || kind === "software");
      const { findings } = await validateCorim(built.bytes, options);
      const codes = [...new Set(findings.map(({ code }) => code))];
      t.strictSame([built.findings, codes], [[], isRefused ? ["target-refuses"] : []], kind);
      t.strictSame(
        (await inspect(built.bytes)).findings.filter(({ severity }) => severity !== "notice"),
        [],
        kind,
      );
    }
  }
  const { tags } = await displayCorim((await buildRelease(starter("cca"), {})).bytes, { showTags: true });
  const values = tags[0].triples["reference-values"][0].measurements.map(({ value }) => Object.keys(value));
  const ofComponent = ["digests", "name", "cryptokeys"];
  t.strictSame(values, [ofComponent, ofComponent, ["raw-value", "raw-value-mask"]]);
});

t.test("a CCA platform of 2021 moves to the forms that the library reads", async (t) => {
  const { bytes: current } = await createCorim(platform(maskBeside), {});
  const old = await convert(current, {
    to: "cbor",
    target: "veraison-2511",
    profile: "http://arm.com/cca/ssd/1",
  });
  const moved = await convert(old.bytes, { to: "cbor", target, profile: cca });
  t.strictSame(moved.findings, []);
  t.equal(hex(moved.bytes), hex((await createCorim(platform(maskBeside), { target })).bytes));
});
