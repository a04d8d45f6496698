import { existsSync } from "node:fs";
import t from "tap";
import { convert, createComid, displayComid, generateKey, verifyCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { sign1 } from "../support/cose.js";
import { newKeyPair } from "../support/key-pair.js";
import { data, rebuilt, through } from "../support/round-trip.js";
import {
  abc,
  cbor,
  codesOf,
  comidNotation,
  comidTemplate,
  corimNotation,
  coswidTemplate,
  errorsOf,
  hex,
  text,
} from "../support/samples.js";

const { privateKey } = newKeyPair("ec", { namedCurve: "P-256" });
const coswid = (more = "") => `{0: "s", 1: "n", 2: {31: "e", ${more} 33: 1}, 12: 0, 13: "1"}`;
const bundle = (...tags) => `501({0: "id", 1: [${tags}]})`;
const digest = `[1, h'${abc}']`;
const unknown = `99: {5: 18446744073709551615, "5": -18446744073709551616}, "5": 9999([1.0])`;

const deterministic = {
  "unknown keys and tags at every depth": corimNotation(
    `, 2: [{0: 32("a:b"), ${unknown}}], ${unknown}`,
    `{1: {0: "x", ${unknown}}, 4: {0: [[{0: {0: 999(1), ${unknown}}, ${unknown}}, [{0: 998(""), 1: {1: 997(1), 3: {${unknown}}, ${unknown}}, ${unknown}}]]], ${unknown}}, ${unknown}}`,
  ),
  'registers 5 and "5"': corimNotation(
    "",
    comidNotation(`{1: {14: {5: [${digest}], "5": [${digest}], "<<": [${digest}]}}}`),
  ),
  "an unknown tag, and kinds out of order": bundle(
    `505(<<${coswid()}>>)`,
    "599(<<1>>)",
    `506(<<${comidNotation()}>>)`,
  ),
  "a URI without its tag": bundle(`505(<<${coswid('32: "a:b",')}>>)`),
  "an array around one entry": bundle(`505(<<${coswid().replace("33: 1", "33: [1]")}>>)`),
  "a written tag version of 0": corimNotation("", comidNotation().replace('"x"', '"x", 1: 0')),
  "a tag with a wrapper of its own": bundle(`505(<<1398229316(${coswid()})>>)`),
  "a current CoMID in an old envelope": `{0: "id", 1: [<<506(${comidNotation("{1: {7: h'7f000001'}, 2: [560(h'')]}")})>>]}`,
  "an old CoMID in a current envelope": corimNotation("", comidNotation("{1: {3: 8}}")),
  "forms of two generations in one CoMID": corimNotation(
    "",
    comidNotation("{1: {3: 8}}, {1: {3: {3: true}}}"),
  ),
  "a profile that cocli would spell otherwise": corimNotation(', 3: "HTTP://a/b c"'),
  "text that looks like a variable": corimNotation("", comidNotation(`{1: {11: "\${A} $\${B}"}}`)),
  "a long list": corimNotation("", comidNotation(Array(150).fill("{1: {1: 1}}").join())),
};

for (const [name, notation] of Object.entries(deterministic)) {
  t.test(`the same bytes come back with ${name}`, async (t) => {
    const bytes = cbor(notation);
    for (const format of ["json", "yaml"])
      t.equal(hex((await through(format, bytes)).bytes), hex(bytes), format);
    t.equal(hex((await rebuilt(t, bytes)).bytes), hex(bytes), "extract");
  });
}

t.test("a tag number above 2^53 keeps its value", async (t) => {
  const bytes = Buffer.from(
    hex(cbor(corimNotation(', 9: ["9007199254740993(", 7777(0)]'))).replace("d91e61", "dbfffffffffffffffd"),
    "hex",
  );
  t.equal(hex((await through("json", bytes)).bytes), hex(bytes));
  t.strictSame(await codesOf(createComid(text({ ...comidTemplate(), extensions: { 9: "hx'00'" } }))), [
    "syntax",
  ]);
});

t.test("a faulty list of tags is carried too", async (t) => {
  for (const tags of ["[9999(h'c0ffee'), 5]", "5"]) {
    const bytes = cbor(`501({0: "id", 1: ${tags}})`);
    t.equal(hex((await through("json", bytes)).bytes), hex(bytes));
  }
});

t.test("without a target, CBOR stays the same data, and with one a faulty tag is refused", async (t) => {
  const faulty = '{1: {0: "t"}, 4: {2: [[{0: {1: "v"}}, [{0: 0}]]]}}';
  for (const notation of [
    corimNotation("", comidNotation("{1: {3: 0}}")),
    `500(${corimNotation()})`,
    `1398229316(${coswid()})`,
    faulty,
  ]) {
    t.equal(hex((await convert(cbor(notation), { to: "cbor" })).bytes), hex(cbor(notation)));
  }
  t.strictSame(await codesOf(convert(cbor(faulty), { to: "cbor", target: "ietf" })), ["wrong-type"]);
});

t.test("flags that a bit field does not give back are named", async (t) => {
  const findings = async (flags) =>
    (await convert(cbor(comidNotation(`{1: {3: ${flags}}}`)), { to: "cbor", target: "cocli-1.0" })).findings;
  t.strictSame(await findings("{1: false, 3: true}"), []);
  t.match(await findings("{1: true, 2: true}"), [{ code: "form-changed", message: /so is-secure will not/ }]);
});

t.test("a migration reaches software relations, and names a condition that it cannot move", async (t) => {
  const environment = (tag) => `{0: {0: ${tag}(h'${abc}')}}`;
  const corim = (profile, triples) =>
    cbor(corimNotation(`, 3: 32("${profile}")`, `{1: {0: "x"}, 4: {${triples}}}`));
  const relation = (tag, component) => `50: [[${environment(tag)}, [${component}, [1, true], ${component}]]]`;
  const [before, after] = ["http://arm.com/psa/iot/1", "tag:arm.com,2025:psa#1.0.0"];
  const id = `601({5: h'${abc}'})`;
  const move = (triples) => convert(corim(before, triples), { to: "cbor", profile: after });
  t.equal(
    hex((await move(relation(600, `{0: ${id}, 1: {2: [${digest}]}}`))).bytes),
    hex(
      corim(
        after,
        relation(
          560,
          `{0: "psa.software-component", 1: {2: [["sha-256", h'${abc}']], 13: [560(h'${abc}')]}}`,
        ),
      ),
    ),
  );
  t.strictSame(await codesOf(move(`2: [[${environment(600)}, [560(h'')], {0: ${id}}]]`)), ["target-loss"]);
  const intel = { to: "cbor", profile: "2.16.840.1.113741.1.16.1" };
  t.strictSame(await codesOf(convert(cbor(corimNotation("", comidNotation('{1: {-73: "six"}}'))), intel)), [
    "wrong-type",
  ]);
});

t.test("CBOR that is not deterministic comes back as the same data, in deterministic form", async (t) => {
  const loose = cbor(`{_ 4: {0: [[{0: {1: (_ "v", "")}}, [{1: {1: 5_2}}]]]}, 1: {0: "x"}}`);
  const tidy = hex(cbor(comidNotation("{1: {1: 5}}")));
  t.strictSame(
    [hex((await through("json", loose)).bytes), hex((await convert(loose, { to: "cbor" })).bytes)],
    [tidy, tidy],
  );
});

t.test("a faulty value is carried with a warning, but a faulty template is refused", async (t) => {
  for (const measurement of [`{1: {2: [[7, h'${abc}']]}}`, "{1: {11: 5}}", "{0: 1}"]) {
    const bytes = cbor(comidNotation(measurement));
    const trip = await through("json", bytes);
    t.strictSame(
      [hex(trip.bytes), trip.findings.map(({ severity }) => severity)],
      [hex(bytes), ["warning", "warning"]],
    );
    t.equal((await codesOf(createComid(text(trip.text)))).length, 1);
  }
  t.strictSame(
    await codesOf(convert(text(comidTemplate({ value: { digests: "sha256:00" } })), { to: "cbor" })),
    ["digest-length"],
  );
});

t.test("each change is named", async (t) => {
  const changes = async (notation) =>
    (await convert(cbor(notation), { to: "json" })).findings.filter(({ code }) => code === "form-changed");
  t.match(await changes(coswid().replace("12: 0,", "")), [{ message: /usual form/ }]);
  t.match(await changes(coswid().replace("12: 0,", "12: 0, 12: 1,")), [
    { message: /builds only when this is mended/ },
  ]);
  t.match(await changes(`1398229316(${coswid()})`), [{ message: /tag 1398229316 around this is left out/ }]);
  t.match(await changes(`501(${corimNotation()})`), [{ message: /tag 501 is left out/ }]);
  t.match(await changes(corimNotation().replace('0: "id", ', "")), [{ message: /adds corim-id/ }]);
  const withPayload = Buffer.from(hex(cbor(corimNotation(", 9: NaN"))).replace("f97e00", "f97e01"), "hex");
  t.match((await convert(withPayload, { to: "json" })).findings, [
    { code: "form-changed", message: /key 9/ },
  ]);
  t.match(await changes(`500(${corimNotation()})`), [{ message: /tag 500 is left out/ }]);
  t.strictSame(await codesOf(convert(cbor(coswid().replace("12: 0,", "12: 0, 12: 1,")), { to: "cbor" })), [
    "duplicate-key",
  ]);
});

t.test("a signature is a loss, unless the bytes stay as they are", async (t) => {
  const signed = sign1(privateKey);
  for (const options of [{ to: "json" }, { to: "cbor", target: "ietf" }]) {
    t.match(await errorsOf(convert(signed, options)), [{ code: "target-loss", message: /signature/ }]);
  }
  t.equal(hex((await through("yaml", signed, { allowLoss: true })).bytes), hex(cbor(corimNotation())));
  t.equal(hex((await convert(text(signed.toString("base64")), { to: "cbor" })).bytes), hex(signed));
});

t.test("an extracted release signs again in the same name", async (t) => {
  const key = (await generateKey()).bytes;
  const { bytes, names } = await rebuilt(t, sign1(privateKey), { key });
  t.strictSame(names, ["000000-comid.json", "corim.json", "corimkit.yaml"]);
  t.match(await verifyCorim(bytes, { key }), { signerName: "ACME", payload: cbor(corimNotation()) });
});

t.test("what a target cannot hold is named with its offset", async (t) => {
  const bytes = cbor(corimNotation("", comidNotation("{1: {1: 552(1)}, 2: [560(h'01'), 560(h'02')]}")));
  const options = { to: "cbor", target: "veraison-2511" };
  t.match(await errorsOf(convert(bytes, options)), [
    {
      code: "target-loss",
      path: "tags[0].triples.reference-values[0].measurements[0].authorized-by",
      offset: bytes.length - 11,
    },
  ]);
  const expected = `{0: "id", 1: [<<506(${comidNotation("{1: {1: 552(1)}, 2: 560(h'01')}")})>>]}`;
  t.strictSame(data((await convert(bytes, { ...options, allowLoss: true })).bytes), data(cbor(expected)));
});

t.test("a profile moves only to its other year, and names what that has no place for", async (t) => {
  const old = (values) =>
    cbor(
      corimNotation(
        ', 3: 32("http://arm.com/psa/iot/1")',
        comidNotation(`{0: 601({1: "BL", 5: h'${abc}'}), 1: {${values}}}`, `{0: {0: 600(h'${abc}')}}`),
      ),
    );
  const move = (bytes, profile) => errorsOf(convert(bytes, { to: "cbor", profile }));
  t.strictSame(await move(old(`2: [${digest}]`), "tag:arm.com,2025:psa#1.0.0"), []);
  t.match(await move(old(`1: 1, 2: [${digest}], 11: "other"`), "tag:arm.com,2025:psa#1.0.0"), [
    { code: "target-loss", message: /"svn"/ },
    { code: "target-loss", message: /name beside the label/ },
  ]);
  t.match(await move(old(`2: [${digest}]`), "tag:arm.com,2025:cca_realm#1.0.0"), [
    { code: "profile", message: /no way from/ },
  ]);
  t.match(await move(cbor(corimNotation()), "tag:arm.com,2025:psa#1.0.0"), [
    { code: "profile" },
    { code: "profile" },
  ]);
  t.match(await move(cbor(corimNotation()), "psa"), [{ code: "usage" }]);

  const config = `{0: "cca.platform-config", 1: {4: 563([h'0102', h'ff00'])}}`;
  const masked = cbor(
    corimNotation(
      ', 3: 32("tag:arm.com,2025:cca_platform#1.0.0")',
      comidNotation(config, `{0: {0: 560(h'${abc}')}}`),
    ),
  );
  t.match(await move(masked, "http://arm.com/cca/ssd/1"), [{ code: "target-loss", message: /mask/ }]);
});

t.test("a template's target wins over the environment, and the flag over both", async (t) => {
  const space = workspace(t, {
    "t.json": { target: "cocli-1.0", ...comidTemplate({ value: { flags: { "is-debug": true } } }) },
  });
  const flagsWith = async (flags) => {
    space.corimkit(`comid create -t t.json${flags}`, { env: { CORIMKIT_TARGET: "ietf" } });
    return Object.keys(
      (await displayComid(space.read("t.cbor"))).template.triples["reference-values"][0].measurements[0]
        .value,
    );
  };
  t.strictSame([await flagsWith(""), await flagsWith(" --target ietf")], [["op-flags"], ["flags"]]);
});

t.test("convert and extract replace nothing that a person wrote", async (t) => {
  const space = workspace(t, { "c.cbor": cbor(corimNotation()), "mine/corimkit.yaml": "comids: []" });
  t.match(space.corimkit("convert c.cbor --to json -o c.cbor"), { status: 1, stderr: /output-conflict/ });
  t.match(space.corimkit("corim extract -f c.cbor --format json -o mine"), {
    status: 1,
    stderr: /corimkit.yaml: error\[output-conflict\]/,
  });
  t.strictSame(
    [String(space.read("mine/corimkit.yaml")), existsSync(space.path("mine/corim.json"))],
    ["comids: []", false],
  );
  t.strictSame(
    [1, 2].map(() => space.corimkit("corim extract -f c.cbor --format json -o out").status),
    [0, 0],
  );
  t.match(space.corimkit("convert c.cbor -o c.yml"), {
    status: 0,
    stdout: '>> converted "c.cbor" to "c.yml"\n',
  });
  t.strictSame(space.corimkit("convert -", { input: space.read("c.yml") }).bytes, space.read("c.cbor"));
  t.equal(space.corimkit("convert c.cbor --to toml").status, 2);
});

t.test("a template that leaves out the key that tells its kind is not called CBOR", async (t) => {
  for (const template of [
    { ...coswidTemplate, "software-name": null },
    { ...comidTemplate(), triples: null },
  ]) {
    t.strictSame(new Set(await codesOf(convert(text(template), { to: "yaml" }))), new Set(["missing-key"]));
  }
});

t.test("a bit field that becomes a looser map is pointed out", async (t) => {
  const bitField = cbor('{1: {0: "t"}, 4: {0: [[{0: {1: "ACME"}}, [{1: {3: 8}}]]]}}');
  const noticesFor = async (target) =>
    (await convert(bitField, { to: "cbor", target })).findings.filter(({ code }) => code === "form-changed");
  t.match(await noticesFor("ietf"), [{ severity: "notice", message: /clear bits/ }]);
  t.strictSame(await noticesFor("cocli-1.0"), []);
});
