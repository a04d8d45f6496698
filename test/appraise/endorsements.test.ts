import { decode } from "cbor2";
import t from "tap";
import { appraiseEvidence } from "../../src/appraise/appraise.js";
import { createComid } from "../../src/index.js";
import { corimOf, ENV, evidenceOf, measured, notation, vector } from "../support/appraisal.js";
import { needs, vectors } from "../support/needs.js";
import { cbor, comidTemplate, hex, text } from "../support/samples.js";

t.test("endorsements rest on each other in any order, and a series adds its first match", async (t) => {
  const [state, named] = ["{0: 1, 1: {1: 5}}", (name) => `{0: 2, 1: {11: "${name}"}}`];
  const when = (condition, addition) => `[[[${ENV}, [${condition}]]], [[${ENV}, [${addition}]]]]`;
  const series = (...entries) => `[[${ENV}, []], [${entries.map(([a, b]) => `[[${a}], [${b}]]`)}]]`;
  const serial = (value) => `{0: 3, 1: {8: "${value}"}}`;
  const added = async (triples, options) => {
    const corims = [{ manifest: corimOf(`${measured(state)}, ${triples}`), ...options }];
    const { endorsements } = await appraiseEvidence(evidenceOf(measured(state)), { corims });
    return endorsements.flatMap(({ values }) => values.map(({ value }) => JSON.parse(value)));
  };
  t.strictSame(await added(`1: [[${ENV}, [${named("a")}]], [{0: {1: "w"}}, [${named("b")}]]]`), ["a"]);
  t.strictSame(
    await added(
      `10: [${when(named("a"), named("b"))}, ${when(state, named("a"))}, ${when(named("z"), named("c"))}]`,
    ),
    ["b", "a"],
  );
  const bySvn = series(...[6, 5, 4].map((svn) => [`{0: 1, 1: {1: 553(${svn})}}`, named(`svn ${svn}`)]));
  t.strictSame(await added(`8: [${bySvn}]`), ["svn 5"]);
  const dependent = series([named("svn 5"), serial("precise")], [state, serial("fallback")]);
  t.strictSame(await added(`8: [${dependent}, ${bySvn}]`), ["precise", "svn 5"]);
  const never = when(named("z"), "{0: 1, 1: {1: 9}}");
  t.strictSame(
    await added(`8: [${dependent}, ${bySvn}], 10: [${never}]`),
    ["precise", "svn 5"],
    "one that never applies",
  );
  const vouched = `8: [[[${ENV}, [], [560(h'01')]], [[[${state}], [${named("a")}]]]]]`;
  t.strictSame(await added(vouched), []);
  t.strictSame(await added(vouched, { authority: [{ type: "bytes", value: "AQ==" }] }), ["a"]);
});

t.test("the draft's worked example", needs(vectors), async (t) => {
  const read = (name) => decode(vector(`ietf/appraisal/intrep-${name}.cbor`));
  const measurements = (ect) =>
    ect["element-list"].map(
      (item) =>
        new Map([
          [0, item["element-id"]],
          [1, item["element-claims"]],
        ]),
    );
  const { addition } = read("rel-ae-psa");
  const evidence = evidenceOf(
    `0: [[${notation(addition.environment)}, ${notation(measurements(addition))}]]`,
    ', 2: 32("tag:arm.com,2025:psa#1.0.0")',
  );
  const corim = (name, ect) => ({
    manifest: cbor(
      `501({0: "${name}", 1: [506(h'${hex(vector(`ietf/examples/comid-psa-${name}.cbor`))}')], 3: 32("tag:arm.com,2025:psa#1.0.0")})`,
    ),
    authority: ect.authority.map((key) => ({
      type: "cert-thumbprint",
      value: [key.contents[0], hex(key.contents[1])],
    })),
  });
  const manufacturer = corim("refval", read("rel-rv-psa-1").addition);
  const certifier = corim("endval", read("rel-ev-psa").addition[0]);
  const authority = [{ type: "pkix-base64-key", value: addition.authority[0].contents }];

  /** An ECT of the result, built into CBOR again and laid out as the draft has it. */
  async function ectOf({ cmtype, environment, measurements, authority, profile }) {
    const template = comidTemplate(undefined, environment);
    template.triples["reference-values"][0].measurements = measurements.map((item) => ({
      ...item,
      "authorized-by": authority,
    }));
    const [[built, items]] = decode(new Uint8Array((await createComid(text(template))).bytes))
      .get(4)
      .get(0);
    return {
      environment: built,
      "element-list": items.map((item) => ({ "element-id": item.get(0), "element-claims": item.get(1) })),
      authority: items[0].get(2),
      cmtype: ["reference-values", "endorsements", "evidence"].indexOf(cmtype),
      profile: decode(cbor(`32("${profile}")`)),
    };
  }
  for (const [corims, name] of [
    [[manufacturer], "acs-psa-1"],
    [[certifier, manufacturer], "acs-psa-2"],
  ]) {
    const { ok, acs, environments } = await appraiseEvidence(evidence, { corims, authority, acs: true });
    t.ok(ok);
    t.strictSame(
      environments[0].matched.map(({ path }) => path),
      ["tags[0].triples.reference-values[0]"],
    );
    t.equal(notation(await Promise.all(acs.map(ectOf))), notation(read(name)), name);
  }
});
