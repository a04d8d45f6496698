// Triples and evidence that are faulty or rare. The verdicts are those of docs/commands/appraising.md.
import t from "tap";
import { appraiseEvidence } from "../../dist/index.js";
import { appraiseInDetail } from "../../src/appraise/appraise.js";
import { sideBySide } from "../../src/appraise/side-by-side.js";
import { certificateOf, nameOf, utcTime } from "../support/certificates.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { abc, cbor, codesOf, corimNotation, hex, text } from "../support/samples.js";

const ENV = '{0: {1: "v"}}';
const SVN = "[{1: {1: 1}}]";
const [KEY, OTHER_KEY] = ["560(h'01')", "560(h'02')"];
const reference = `0: [[${ENV}, ${SVN}]]`;
const evidenceOf = (triples) => cbor(`571({0: {${triples}}})`);
const comidOf = (triples, identity = '0: "x"') => cbor(`{1: {${identity}}, 4: {${triples}}}`);
const run = (evidence, corims, options) =>
  appraiseEvidence(evidenceOf(evidence), { corims: [corims].flat(), ...options });
const statusesOf = ({ environments }) => environments.map(({ status }) => status);
const messagesOf = ({ findings }, wanted) =>
  findings.filter(({ code }) => code === wanted).map(({ message }) => message);

t.test("a key matches only where the conditions of its triple hold", async (t) => {
  for (const [wanted, stated, status] of [
    ["{0: 1}", "{0: 1}", "match"],
    ["{0: 1}", "{0: 2}", "mismatch"],
    ["{0: 1}", `{1: [${KEY}]}`, "mismatch"],
    [`{1: [${KEY}]}`, `{1: [${OTHER_KEY}, ${KEY}]}`, "match"],
    [`{1: [${KEY}, ${OTHER_KEY}]}`, `{1: [${KEY}]}`, "mismatch"],
    ["{99: 1}", "{0: 1}", "mismatch"],
  ]) {
    const triples = (conditions) => `[[${ENV}, [${KEY}], ${conditions}]]`;
    const result = await run(`1: ${triples(stated)}`, comidOf(`2: ${triples(wanted)}`));
    t.strictSame([result.ok, statusesOf(result)], [status === "match", [status]], `${wanted} ${stated}`);
  }
});

t.test("a measurement is found among many by any one of its values", async (t) => {
  const hexOf = (index) => (16 + index).toString(16);
  const kinds = {
    "a key": (index) => `13: [560(h'${hexOf(index)}')]`,
    "an address": (index) => `7: h'c00002${hexOf(index)}'`,
    "a serial number": (index) => `8: "${index}"`,
    "a UUID": (index) => `10: h'${hexOf(index).repeat(16)}'`,
    "masked bits": (index) => `4: 560(h'${hexOf(index)}')`,
  };
  for (const [name, valueAt] of Object.entries(kinds)) {
    const triples = (...indexes) => `0: [[${ENV}, [${indexes.map((index) => `{1: {${valueAt(index)}}}`)}]]]`;
    const many = triples(...Array(40).keys());
    const matches = async (index) => statusesOf(await run(many, comidOf(triples(index))));
    t.strictSame([await matches(39), await matches(40)], [["match"], ["mismatch"]], name);
  }
});

t.test("a reference value that is faulty or ambiguous never matches", async (t) => {
  const raw = `0: [[${ENV}, [{1: {4: 560(h'01')}}]]]`;
  for (const triples of [`0: [[${ENV}, [{1: {4: 563([h'01', h'ff']), 5: h'ff'}}]]]`, "0: 5"])
    t.equal((await run(raw, comidOf(triples))).ok, false, triples);
});

t.test("a faulty endorsement adds nothing, and says so", async (t) => {
  const addition = '[{1: {11: "added"}}]';
  const endorsing = (condition) => `10: [[[${condition}], [[${ENV}, ${addition}]]]]`;
  const series = (selection) => `8: [[[${ENV}, ${SVN}], [[${selection}, ${addition}]]]]`;
  const added = async (triples) =>
    (await run(reference, comidOf(`${reference}, ${triples}`))).endorsements.length;
  t.strictSame([await added(endorsing(`[${ENV}, ${SVN}]`)), await added(series(SVN))], [1, 1]);
  for (const triples of [
    endorsing(""),
    endorsing(`[${ENV}, [{1: {1: "one"}}]]`),
    endorsing(`[{}, ${SVN}]`),
    series("[]"),
    series('[{1: {1: "one"}}]'),
  ])
    t.equal(await added(triples), 0, triples);
  const twice = await run(reference, comidOf(`${reference}, 1: [1, 2]`));
  t.match(messagesOf(twice, "not-appraised").join(), /was not applied, like 1 more/);
});

t.test("a warning counts the further cases of its kind", async (t) => {
  const versions = [3, 2, 1].map((version) => comidOf(reference, `0: "x", 1: ${version}`));
  t.match(messagesOf(await run(reference, versions), "duplicate-tag").join(), /version 2 .* like 1 more/);
  // 6 is sha-256-32 in IANA's registry.
  const truncated = `0: [[${ENV}, [${[1, 2].map((key) => `{0: ${key}, 1: {2: [[6, h'ba7816bf']]}}`)}]]]`;
  t.match(messagesOf(await run(truncated, comidOf(truncated)), "weak-match").join(), /like 1 more/);
  const absent = ["a", "b"].map((vendor) => `[{0: {1: "${vendor}"}}, ${SVN}]`);
  const incomplete = await run(reference, comidOf(`0: [[${ENV}, ${SVN}], ${absent}]`), { complete: true });
  t.strictSame([incomplete.ok, incomplete.notSeen.length], [false, 2]);
});

t.test("keys for which nothing was given are a warning beside a match", async (t) => {
  const result = await run(`${reference}, 1: [[${ENV}, [${KEY}]]]`, comidOf(reference));
  t.strictSame([result.ok, statusesOf(result)], [true, ["match", "not-appraised"]]);
  t.equal(messagesOf(result, "not-appraised").length, 1);
});

t.test("a CoTL activates no tag, and the result says so", async (t) => {
  const cotl = '508(<<{0: {0: "l"}, 1: [{0: "other"}], 2: {1: 1(4000000000)}}>>)';
  const corim = cbor(`501({0: "c", 1: [${cotl}, 506(<<{1: {0: "x"}, 4: {${reference}}}>>)]})`);
  const { ok, notChecked } = await run(reference, corim);
  t.strictSame([ok, notChecked.some((line) => line.includes("CoTL"))], [true, true]);
});

t.test("a file matches its software tag only by a digest that both have", async (t) => {
  const hash = `7: [1, h'${abc}']`;
  const changed = `7: [1, h'${"00".repeat(32)}']`;
  const file = (name, rest) => `{24: "${name}", ${rest}}`;
  const tag = (id, files) =>
    cbor(`{0: "${id}", 1: "n", 2: {31: "e", 33: 1}, 6: {17: ${files}}, 12: 0, 13: "1"}`);
  const linked = comidOf(`6: [[${ENV}, ["a", "b"]]]`);
  const statusOf = async (found, ...tags) =>
    statusesOf(await run(`4: [[${ENV}, [{1: {17: ${found}}}]]]`, [linked, ...tags]));
  const a = file("a", hash);
  t.strictSame(await statusOf(a, tag("a", a)), ["match"]);
  for (const [name, found, ...tags] of [
    ["no digest in the evidence", file("a", "20: 3"), tag("a", a)],
    ["another algorithm", file("a", `7: [7, h'${"00".repeat(48)}']`), tag("a", a)],
    ["a digest that is too short", a, tag("a", `[${file("a", "7: [1, h'00']")}, ${file("b", hash)}]`)],
    ["an entry of the tag that cannot be read", a, tag("a", `[${a}, 5]`)],
    ["a name in the evidence that is no path", `[${a}, ${file("\\u0000", hash)}]`, tag("a", a)],
    [
      "a file that a second tag knows otherwise",
      `[${a}, ${file("b", changed)}]`,
      tag("a", a),
      tag("b", file("b", hash)),
    ],
  ])
    t.strictSame(await statusOf(found, ...tags), ["mismatch"], name);
  const withMd5 = file("a", `7: [[1, h'${abc}'], ["md5", h'900150983cd24fb0d6963f7d28e17f72']]`);
  t.strictSame(await statusOf(a, tag("a", withMd5)), ["match"], "a further algorithm in the tag");
  const twice = await run(`4: [[${ENV}, [{1: {17: ${a}}}, {1: {17: ${file("a", changed)}}}]]]`, [
    linked,
    tag("a", a),
  ]);
  t.strictSame(statusesOf(twice), ["match", "mismatch"], "each item of evidence is judged");
  const sized = `[${a}, ${file("b", "20: 3")}]`;
  t.strictSame(await statusOf(sized, tag("a", sized)), ["match"], "a further file may have only a size");
});

t.test("nothing is appraised with input that cannot be used", async (t) => {
  const corims = [comidOf(reference)];
  for (const [name, options, code] of [
    ["no manifest", { corims: [] }, "usage"],
    ["an authority of an unknown type", { corims, authority: [{ type: "none", value: 1 }] }, "usage"],
    [
      "an authority in a file",
      { corims, authority: [{ type: "pkix-base64-key", value: { file: "key.pem" } }] },
      "usage",
    ],
    ["a nonce that is no bytes", { corims, nonce: new Uint8Array() }, "usage"],
    ["a date of the wrong type", { corims: [cbor(corimNotation(', 4: {1: "soon"}'))] }, "wrong-type"],
    ["a validity that cannot be read", { corims: [cbor(corimNotation(", 4: 5"))] }, "wrong-type"],
  ])
    t.strictSame(await codesOf(appraiseEvidence(evidenceOf(reference), options)), [code], name);
  t.equal((await appraiseEvidence(text(`571({0: {${reference}}})`), { corims })).ok, true);
});

t.test("a Veraison server affirms nothing by a manifest that it refuses", async (t) => {
  const cotl = '508(<<{0: {0: "l"}, 1: [{0: "x"}], 2: {1: 1(4000000000)}}>>)';
  const profile = '3: "tag:arm.com,2025:psa#1.0.0"';
  const signer = { ...keyPair(), name: nameOf("signer") };
  const signed = (header, fields) =>
    sign1(signer.privateKey, {
      header: `${header}, 33: h'${hex(certificateOf(signer, signer, fields))}'`,
      payload: corimNotation(`, ${profile}`),
    });
  const withTriples = (triples) => cbor(corimNotation(`, ${profile}`, `{1: {0: "x"}, 4: {${triples}}}`));
  const refusals = [
    [cbor(corimNotation(', 3: "urn:other"')), /has no scheme for the profile "urn:other"/],
    [signed(usualHeader.replace("-7", "-9")), /does not know the algorithm ESP256/],
    [signed(usualHeader, { notAfter: utcTime("210101000000Z") }), /expired or not yet valid/],
    [
      cbor(`501({0: "c", 1: [999(h'00'), 506(<<${`{1: {0: "x"}, 4: {${reference}}}`}>>)], ${profile}})`),
      /takes only CoMIDs; leave/,
    ],
    [withTriples(`6: [[${ENV}, ["a"]]]`), /cannot store|knows none of these triples/],
    [comidOf(reference), /takes only a valid CoRIM/],
    [cbor(corimNotation()), /needs a profile/],
    [cbor(`501({0: "c", 1: [${cotl}], ${profile}})`), /takes only CoMIDs/],
  ];
  for (const [manifest, reason] of refusals) {
    const result = await run(reference, manifest, { target: "veraison-2608", baseRules: true });
    t.strictSame([result.ok, result.server.affirmed], [false, false]);
    t.match(messagesOf(result, "target-refuses").join(), reason);
  }
  const { ok, server } = await run(reference, comidOf(reference), { target: "cocli-1.0" });
  t.strictSame([ok, server], [true, undefined]);
});

t.test("among many measurements, a condition that none has is a mismatch", async (t) => {
  const many = (item) => Array.from({ length: 40 }, (_, index) => item(index)).join();
  const evidence = `0: [[${ENV}, [${many((index) => `{1: {1: ${index}}}`)}]]]`;
  for (const wanted of [
    "{1: {99: 1}}",
    "{0: 7, 1: {1: 1}}",
    "{0: 7, 1: {3: {1: true}}}",
    "{0: 7, 1: {4: 563([h'01', h'0f'])}}",
  ])
    t.strictSame(
      statusesOf(await run(evidence, comidOf(`0: [[${ENV}, [${wanted}]]]`))),
      ["mismatch"],
      wanted,
    );
  const long = Array.from({ length: 300 }, (_, key) => `{0: ${key}, 1: {1: 1}}`);
  const { environments } = await run(evidence, comidOf(`0: [[${ENV}, [${long}]]]`));
  t.strictSame([environments[0].status, environments[0].nearest[0].more], ["mismatch", true]);
});

t.test("measurements of one name in one triple are not merged into one", async (t) => {
  const evidence = `0: [[${ENV}, [{0: 1, 1: {1: 1}}, {0: 1, 1: {11: "n"}}]], [${ENV}, [{0: 2, 1: {1: 2}}]]]`;
  const statusOf = async (wanted) => statusesOf(await run(evidence, comidOf(`0: [[${ENV}, [${wanted}]]]`)));
  t.strictSame(await statusOf("{0: 1, 1: {1: 1}}, {0: 2, 1: {1: 2}}"), ["match"]);
  t.strictSame(await statusOf('{0: 1, 1: {1: 1, 11: "n"}}'), ["mismatch"]);
});

t.test("a key in cocli 1.0's form matches the same key in PEM", async (t) => {
  const { publicKey } = keyPair();
  const pem = JSON.stringify(publicKey.export({ type: "spki", format: "pem" }));
  // cocli 1.0 has identity keys at 3.
  const bare = publicKey.export({ type: "spki", format: "der" }).toString("base64");
  const result = await run(`1: [[${ENV}, [554(${pem})]]]`, comidOf(`3: [[${ENV}, [{0: "${bare}"}]]]`));
  t.strictSame(statusesOf(result), ["match"]);
});

t.test("series that wait for each other still add their values", async (t) => {
  const named = (name) => `[{1: {11: "${name}"}}]`;
  const series = (awaited, added) =>
    `[[${ENV}, []], [[${named(awaited)}, ${named(added)}], [${SVN}, ${named(added)}]]]`;
  for (const list of [[series("a", "a")], [series("a", "b"), series("b", "a")]]) {
    const { endorsements } = await run(reference, comidOf(`${reference}, 8: [${list}]`));
    t.equal(endorsements.length, list.length);
  }
});

t.test("a faulty link to software links nothing", async (t) => {
  const tag = cbor(
    `{0: "a", 1: "n", 2: {31: "e", 33: 1}, 6: {17: {24: "a", 7: [1, h'${abc}']}}, 12: 0, 13: "1"}`,
  );
  const evidence = `4: [[${ENV}, [{1: {17: {24: "a", 7: [1, h'${abc}']}}}]]]`;
  t.strictSame(statusesOf(await run(evidence, [comidOf('6: [[{}, ["a"]]]'), tag])), ["not-appraised"]);
});

t.test("side by side, a value agrees only where it is met", async (t) => {
  const registers = (second) => `14: {0: [[1, h'${abc}']], 1: [[1, h'${second}']]}`;
  const stated = `{0: 1, 1: {1: 1, ${registers(abc)}}}, {0: 2, 1: {1: 2, 14: {2: [[1, h'${abc}']]}}}`;
  const shown = async (wanted, environment = ENV) => {
    const corims = [comidOf(`0: [[${environment}, [${wanted}]]]`)];
    const { corroborated } = await appraiseInDetail(evidenceOf(`0: [[${ENV}, [${stated}]]]`), { corims });
    return sideBySide(corroborated[0])
      .map(({ outcome, field, component = field }) => `${outcome} ${component}`)
      .sort();
  };
  const rest = ["not-compared register 2", "not-compared svn"];
  t.strictSame(await shown(`{0: 1, 1: {1: 1, ${registers(abc)}}}`), [
    "agrees register 0",
    "agrees register 1",
    "agrees svn",
    ...rest,
  ]);
  const judged = async (...given) =>
    (await shown(...given)).filter((line) => !line.startsWith("not-compared"));
  t.strictSame(await judged(`{0: 1, 1: {1: 1, ${registers("00".repeat(32))}}}`), [
    "agrees register 0",
    "agrees svn",
    "differs register 1",
  ]);
  t.strictSame(await judged("{0: 9, 1: {1: 1}}"), ["agrees svn", "differs key"]);
});

t.test("evidence with an unknown key in a value does not match", async (t) => {
  const version = (more) => `0: [[${ENV}, [{1: {0: {0: "1"${more}}}}]]]`;
  const statusOf = async (more) => statusesOf(await run(version(more), comidOf(version(""))));
  t.strictSame([await statusOf(""), await statusOf(", 99: 0")], [["match"], ["mismatch"]]);
});

t.test("a key whose PEM is damaged matches nothing", async (t) => {
  const keys = (body) =>
    `[[${ENV}, [554("-----BEGIN PUBLIC KEY-----\\n${body}\\n-----END PUBLIC KEY-----")]]]`;
  const matches = (body) => run(`1: ${keys("AQID")}`, comidOf(`2: ${keys(body)}`)).then(({ ok }) => ok);
  t.strictSame([await matches("AQID"), await matches("!")], [true, false]);
});

t.test("evidence of an unknown profile gives no claims set", async (t) => {
  const evidence = cbor(`571({0: {${reference}}, 2: 32("urn:unknown")})`);
  const { ok, acs } = await appraiseEvidence(evidence, { corims: [comidOf(reference)], acs: true });
  t.strictSame([ok, acs], [false, []]);
});

t.test("an endorsement of no known environment, or a faulty store, makes nothing pass", async (t) => {
  const other = `0: [[${ENV}, [{1: {1: 2}}]]]`;
  const endorsing = comidOf(`${other}, 10: [[[[${ENV}, ${SVN}]], [[{99: 0}, ${SVN}]]]]`);
  const store = cbor(`501({0: "c", 1: [507(<<[{2: [], 3: 5, 6: {0: [[2, h'00']]}}]>>)]})`);
  t.strictSame(statusesOf(await run(reference, [endorsing, store])), ["mismatch"]);
});

t.test("a profile's rules find their measurement among many", async (t) => {
  const many = Array.from({ length: 40 }, (_, index) => `{1: {1: ${index}}}`);
  const under = (svn) =>
    cbor(
      corimNotation(
        ", 3: 111(h'6086480186f84d011001')",
        `{1: {0: "x"}, 4: {0: [[${ENV}, [{1: {1: ${svn}}}]]]}}`,
      ),
    );
  const statusOf = async (svn) => statusesOf(await run(`0: [[${ENV}, [${many}]]]`, under(svn)));
  t.strictSame([await statusOf(39), await statusOf(40)], [["match"], ["mismatch"]]);
});

t.test("a value that many share is met only together with the rest of its measurement", async (t) => {
  const bit = (index, at) => Boolean((index >> at) & 1);
  const flags = (index) => `{${[0, 1, 2, 3, 4, 5].map((at) => `${at}: ${bit(index, at)}`)}}`;
  const many = Array.from({ length: 63 }, (_, index) => `{1: {3: ${flags(index)}, 11: "n"}}`);
  const statusOf = async (index) =>
    statusesOf(
      await run(`0: [[${ENV}, [${many}]]]`, comidOf(`0: [[${ENV}, [{1: {3: ${flags(index)}, 11: "n"}}]]]`)),
    );
  t.strictSame([await statusOf(5), await statusOf(63)], [["match"], ["mismatch"]]);
});

t.test("where only a manifest of an unknown profile might vouch, nothing is judged", async (t) => {
  const corim = cbor(
    corimNotation(', 3: 32("urn:unknown")', `{1: {0: "x"}, 4: {0: [[{0: {1: "w"}}, ${SVN}]]}}`),
  );
  t.strictSame(statusesOf(await run(reference, corim)), ["cannot-judge"]);
});
