import t from "tap";
import * as kit from "../../src/index.js";
import { abc, cbor, errorsOf, text } from "../support/samples.js";
import { uswid, uswidIni } from "../support/uswid.js";

const templateOf = async (input) => JSON.parse(Buffer.from((await kit.convert(input, { to: "json" })).bytes));

t.test("a comment or quotation marks do not become part of a value in uswid's INI", async (t) => {
  for (const [from, to, line, message] of [
    ["tag-id = swid:gcc", "tag-id = swid:gcc # the compiler", 3, /move the comment/],
    ["software-version: 1.10", "software-version: 1.10 ; new", 6, /move the comment/],
    ["software-name = loader", "software-name = loader  # checked", 5, /move the comment/],
    ["tag-id = swid:gcc", 'tag-id = "swid:gcc"', 3, /quotation marks/],
  ]) {
    const errors = await errorsOf(kit.createCoswid(text(uswidIni.replace(from, to))));
    t.match(errors, [{ code: "invalid-value", line, message }], to);
  }
  const summary = '"C#" loader; fixes bug #5';
  const tag = await templateOf(text(uswidIni.replace("100%% free", summary)));
  t.equal(tag["software-meta"][0].summary, summary);
});

t.test("uswid's JSON without a name is told only that", async (t) => {
  const tag = {
    "tag-id": "t",
    entity: [{ "entity-name": "ACME", role: "tagCreator" }],
    links: [{ href: "https://acme.example", rel: "see-also" }],
    payload: [{ file: [{ "fs-name": "a", hash: [1, abc] }] }],
  };
  const errors = await errorsOf(kit.createCoswid(text(tag)));
  t.strictSame(
    errors.map(({ code }) => code),
    ["missing-key"],
  );
});

t.test("a service's reply may start with a comment", async (t) => {
  const coswid = cbor('{0: "t", 1: "Gizmo", 2: {31: "ACME", 33: 1}, 12: 0, 13: "1"}');
  const reply = JSON.stringify({ rim: Buffer.from(coswid).toString("base64") });
  for (const comment of ["// saved today\n", "/* saved today */ "])
    t.equal((await templateOf(text(comment + reply)))["software-name"], "Gizmo");
});

t.test("what a CycloneDX swid says besides the component is listed as left out", async (t) => {
  const leftOut = async (swid) => {
    const components = [{ type: "application", name: "gizmo", version: "1", swid: { tagId: "t", ...swid } }];
    const bom = text({ bomFormat: "CycloneDX", specVersion: "1.6", components });
    const { findings } = await kit.convert(bom, { to: "json" });
    return findings.find(({ code }) => code === "target-loss")?.message.match(/swid \w+/g);
  };
  t.equal(await leftOut({ name: "gizmo", version: "1", tagVersion: 3, patch: false }), undefined);
  t.strictSame(await leftOut({ name: "Gizmo Pro", version: "1.0.7", tagVersion: "3", patch: "no" }), [
    "swid tagVersion",
    "swid patch",
    "swid name",
    "swid version",
  ]);
});

t.test("a uSWID container is named where a CoRIM is needed", async (t) => {
  const container = uswid(1, [], cbor('{0: "t", 1: "Gizmo", 2: {31: "ACME", 33: 1}, 12: 0, 13: "1"}'));
  t.match(await errorsOf(kit.validateCorim(container)), [{ code: "wrong-kind", message: /uSWID container/ }]);
});
