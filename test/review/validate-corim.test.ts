import t from "tap";
import { validateComid, validateCorim, verifyCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { sign1, usualHeader } from "../support/cose.js";
import { newKeyPair } from "../support/key-pair.js";
import { abc, cbor, codesOf, comidNotation, corimNotation, errorsOf } from "../support/samples.js";

const { privateKey, publicKey } = newKeyPair("ec", { namedCurve: "P-256" });
const coswid = '{0: "s", 1: "n", 2: {31: "e", 33: 1}, 12: 0, 13: "1"}';

t.test("one run reports the faults of the envelope, each tag, the dates and the profile", async (t) => {
  const tags = [
    `506(<<${comidNotation(`{1: {2: [[7, h'${abc}']]}}`)}>>)`,
    "506(h'a1')",
    `505(<<${coswid.replace("33: 1", "33: 2")}>>)`,
    "507(<<{2: [], 6: {0: []}}>>)",
    '508(<<{0: {0: "x"}, 1: [{0: "x"}], 2: {1: 1(5)}}>>)',
  ];
  const payload = `501({0: "id", 1: [${tags}], 3: 32("tag:arm.com,2025:cca_realm#1.0.0"), 4: {1: 1(9)}, 5: [{0: "a", 2: [2]}, {0: "b", 2: [2]}]})`;
  const space = workspace(t, { "c.cbor": sign1(privateKey, { payload, unprotected: "1: -7" }) });
  const { status, stdout } = space.corimkit("corim validate -f c.cbor --json");
  const found = JSON.parse(stdout).findings.map(
    ({ severity, code, path = "" }) => `${severity} ${code} ${path.split(".")[0]}`,
  );
  t.equal(status, 1);
  t.strictSame(
    [...new Set(found)],
    [
      "error header ",
      "error invalid-value entities",
      "error digest-length tags[0]",
      "error profile tags[0]",
      "error cbor-truncated tags[1]",
      "error tag-creator tags[2]",
      "error empty tags[3]",
      "warning duplicate-tag tags[4]",
      "warning expired validity",
      "warning expired tags[4]",
    ],
  );
});

t.test("a signed payload must be what the protected header says", async (t) => {
  const withType = (type) => usualHeader.replace("application/rim+cbor", type);
  for (const payload of [coswid, comidNotation(), '"text"']) {
    t.match(await errorsOf(validateCorim(sign1(privateKey, { payload }))), [
      { code: "wrong-kind", message: /header says "application\/rim\+cbor", but the payload is/ },
    ]);
  }
  for (const type of ["application/swid+cbor", "text/plain"]) {
    t.match(await errorsOf(validateCorim(sign1(privateKey, { header: withType(type) }))), [
      { code: "header", message: type },
    ]);
  }
  t.strictSame(await validateCorim(sign1(privateKey)), {
    signed: true,
    generation: "ietf",
    profile: undefined,
    findings: [],
  });
});

t.test("tags that contradict each other name no kind", async (t) => {
  const map = `{0: "id", 1: [<<506(${comidNotation()})>>]}`;
  for (const bytes of [
    cbor(`501(506(${map}))`),
    cbor(corimNotation("", `506(505(${comidNotation()}))`)),
    sign1(privateKey, { payload: `506(505(${map}))` }),
  ]) {
    t.match(await errorsOf(validateCorim(bytes)), [{ code: "wrong-kind", message: /contradict/ }]);
  }
});

t.test("a header's values must have their types", async (t) => {
  const type = '3: "application/rim+cbor"';
  const headers = [
    `1: h'00', ${type}`,
    ...["2: 5", "4: 9", "33: 7", "15: 5", "15: {2: 1}", '15: {1: "ACME", 4: "soon"}'].map(
      (more) => `${usualHeader}, ${more}`,
    ),
  ];
  for (const header of headers)
    t.strictSame(await codesOf(validateCorim(sign1(privateKey, { header }))), ["header"], header);
});

t.test("what is only shown is never verified", async (t) => {
  const key = Buffer.from(publicKey.export({ type: "spki", format: "pem" }));
  const signature = sign1(privateKey).subarray(-64).toString("hex");
  const several = cbor(
    `98([<<{${usualHeader}}>>, {}, <<${corimNotation()}>>, [[h'', {}, h'${signature}']]])`,
  );
  t.strictSame(
    [await codesOf(validateCorim(several)), await codesOf(verifyCorim(several, { key }))],
    [[], ["algorithm"]],
  );

  const unclosed = cbor(`{_ 0: "id", 1: [506(<<${comidNotation()}>>)]}`).subarray(0, -1);
  const signed = sign1(privateKey, { payload: unclosed });
  t.strictSame(
    [await codesOf(validateCorim(signed)), await codesOf(verifyCorim(signed, { key }))],
    [["cbor-truncated"], ["cbor-truncated"]],
  );
});

t.test("the generation takes the whole envelope into account", async (t) => {
  const [inside, outside] = [`506(<<${comidNotation()}>>)`, `<<506(${comidNotation()})>>`];
  const generations = {
    [`501({0: "i", 1: [${inside}], 3: 32("a:b")})`]: "ietf",
    [`501({0: "i", 1: [${inside}], 3: "a:b"})`]: "veraison-2608",
    [`{0: "i", 1: [${outside}], 3: "a:b"}`]: "veraison-2511",
    [`{0: "i", 1: [${outside}], 3: ["a:b"]}`]: "cocli-1.0",
    [`{0: "i", 1: [${inside}]}`]: undefined,
    [`{0: "i", 1: [${outside}], 3: 32("a:b")}`]: undefined,
    [`501({0: "i", 1: [${inside}, ${outside}]})`]: undefined,
  };
  for (const [notation, generation] of Object.entries(generations)) {
    t.equal((await validateCorim(cbor(notation))).generation, generation);
  }
  t.match((await validateCorim(cbor(corimNotation()), { target: "veraison-2511" })).findings, [
    { code: "target-unknown" },
    { code: "target-unknown" },
  ]);
});

t.test("a cycle is found through any number of domains, and a diamond is none", async (t) => {
  const domain = (index) => `{0: {3: ${index}}}`;
  const cycles = async (key, edges) => {
    const triples = edges.map(([from, ...to]) => `[${domain(from)}, [${to.map(domain)}]]`);
    return (await validateComid(cbor(`{1: {0: "x"}, 4: {${key}: [${triples}]}}`))).findings.map(
      ({ code }) => code,
    );
  };
  for (const key of [4, 5]) {
    t.strictSame(
      await cycles(key, [
        [0, 1, 2],
        [1, 3],
        [2, 3],
      ]),
      [],
    );
    t.strictSame(await cycles(key, [[0, 0]]), ["cycle"]);
    t.strictSame(
      await cycles(key, [
        [9, 0],
        ...Array.from({ length: 300 }, (_, index) => [index + 10, ((index + 1) % 300) + 10]),
      ]),
      ["cycle"],
    );
  }
});

t.test("a fault at the end of a long list is found", async (t) => {
  const measurements = [...Array(150).fill("{1: {1: 1}}"), '{1: {1: "one"}}'];
  t.match(await errorsOf(validateComid(cbor(comidNotation(measurements.join())))), [
    { path: "triples.reference-values[0].measurements[150].value.svn" },
  ]);
});
