import { deflateSync, gzipSync } from "node:zlib";
import t from "tap";
import { generateKey, inspect } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { sign1 } from "../support/cose.js";
import { newKeyPair } from "../support/key-pair.js";
import { needs } from "../support/needs.js";
import {
  cbor,
  codesOf,
  comidNotation,
  comidTemplate,
  corimNotation,
  errorsOf,
  hex,
  text,
} from "../support/samples.js";
import { uswid } from "../support/uswid.js";

const { privateKey } = newKeyPair("ec", { namedCurve: "P-256" });
const header = `1: -7, 3: "application/rim+cbor", 4: 'k1', 8: <<{0: {0: "ACME"}, 1: {1: 1(4102444800)}}>>`;
const signed = sign1(privateKey, { header });
const coswid = (name) => cbor(`{0: "${name}", 1: "n", 2: {31: "e", 33: 1}, 12: 0, 13: "1"}`);

t.test("inspect prints what the file is, then its tags", async (t) => {
  const { status, stdout, stderr } = workspace(t, { "c.cbor": signed }).corimkit("inspect c.cbor");
  t.strictSame([status, stderr], [0, ""]);
  t.strictSame(stdout.split("\n").slice(0, 7), [
    ">> [c.cbor]",
    "Kind:        a signed CoRIM (COSE_Sign1)",
    "Generation:  ietf",
    "Id:          id",
    "Signer:      ACME; the signature was not checked",
    'Signature:   ES256, key id "k1"',
    "Validity:    the signature, until 2100-01-01T00:00:00Z (current)",
  ]);
  t.match(JSON.parse(stdout.split(">> [ 0 ] comid\n")[1]), {
    triples: { "reference-values": [{ environment: { class: { vendor: "v" } } }] },
  });
});

t.test("every armour gives the same result, and none is shown when it is cut short", async (t) => {
  const base64 = signed.toString("base64");
  const armours = [
    hex(signed),
    base64,
    `-----BEGIN CORIM-----\n${base64}\n-----END CORIM-----\n`,
    JSON.stringify({ rim: base64 }),
  ];
  for (const armoured of armours) {
    t.strictSame(await inspect(text(armoured)), await inspect(signed));
    for (const cut of [8, 9, 10, 11, 60])
      t.equal((await codesOf(inspect(text(armoured.slice(0, -cut))))).length, 1);
  }
  for (let length = 0; length < signed.length; length++) {
    if ((await codesOf(inspect(signed.subarray(0, length)))).length === 0)
      t.fail(`${length} bytes were shown`);
  }
});

t.test("--diag opens embedded CBOR, and marks what is not the shortest encoding", async (t) => {
  const odd = `{_ 1: {0_0: "x"_1}, 4: [_ (_ h'01', h'02'), ""_, 1.5_3, 1.5, 1.1, -1_2, 99_1([_0 "\\u001b"])]}`;
  const bytes = cbor(corimNotation("", odd));
  const { stdout } = workspace(t, { "c.cbor": bytes }).corimkit("inspect --diag c.cbor");
  t.equal(hex(cbor(stdout)), hex(bytes));
  t.match(stdout, `506(<<${odd}>>)`);
});

t.test("a file that is no manifest is named, and a private key is not shown", async (t) => {
  const key = await generateKey();
  const space = workspace(t, {
    "key.jwk": key.bytes,
    "t.json": comidTemplate(),
    "a.xml": "<a/>",
    "u.cbor": cbor("[1, 2]"),
    "x.bin": Buffer.of(1, 0, 255),
    empty: "",
  });
  const { status, stdout } = space.corimkit("inspect key.jwk t.json a.xml u.cbor x.bin empty --json");
  t.strictSame(
    [status, JSON.parse(stdout).results.map(({ kind }) => kind)],
    [1, ["private-key", "comid-template", "xml", "cbor", undefined, undefined]],
  );
  t.notMatch(stdout + space.corimkit("inspect key.jwk --diag").stdout, JSON.parse(String(key.bytes)).d);
});

t.test("a message that holds no CoRIM is still shown", async (t) => {
  t.match(await inspect(cbor(`18([<<{${header}}>>, {}, null, h''])`)), {
    kind: "signed-corim",
    signer: "ACME",
    findings: [{ message: /detached/ }],
  });
  t.match(await inspect(sign1(privateKey, { header, payload: comidNotation() })), {
    tags: [{ kind: "comid" }],
    findings: [{ code: "header", severity: "warning", message: /payload is a CoMID/ }],
  });
});

t.test("each signer of COSE_Sign is shown, with its period and the faults of its headers", async (t) => {
  const signer = (name, end, unprotected) =>
    `[<<{1: -7, 8: <<{0: {0: "${name}"}, 1: {1: 1(${end})}}>>}>>, {${unprotected}}, h'']`;
  const bytes = cbor(
    `98([<<{3: "application/rim+cbor"}>>, {}, <<${corimNotation()}>>, [${signer("A", 4102444800, "")}, ${signer("B", 5, "1: -8")}]])`,
  );
  t.match(await inspect(bytes), {
    signer: "A, B",
    validity: [{ state: "current" }, { state: "expired" }],
    findings: [{ message: /COSE_Sign/ }, { code: "header" }, { code: "expired", offset: Number }],
  });
});

t.test("a file that cannot be shown is named for what it is", async (t) => {
  const files = [
    [text("hello world"), /plain text/],
    [gzipSync(signed), /compressed/],
    [text({ rim: "!!" }), /under "rim"/],
    [text(`-----BEGIN CORIM-----\n${signed.toString("base64")}`), /PEM that is cut short/],
  ];
  for (const [file, message] of files)
    t.match(await errorsOf(inspect(file)), [{ code: "wrong-kind", message }]);
  t.equal((await inspect(text(`0x${hex(signed)}`))).kind, "signed-corim");
});

t.test("a CoMID's generation is the first whose readers know all of it", async (t) => {
  const generationOf = async (...parts) => (await inspect(cbor(comidNotation(...parts)))).generation;
  t.equal(await generationOf(), "ietf");
  t.equal(await generationOf('{0: 602("c"), 1: {1: 552(1)}}'), "veraison-2511");
  t.equal(await generationOf("{1: {3: 8}}"), "cocli-1.0");
  t.equal(await generationOf('{1: {3: 8, 11: "name"}}'), undefined);
});

/** The layout that python-uswid writes. */
t.test(
  "a uSWID container opens in every version and compression, also inside an image",
  needs("xz"),
  async (t) => {
    const tags = Buffer.concat([coswid("a"), coswid("b")]);
    const xz = (input) => workspace(t).run(["xz", "-9"], { input }).bytes;
    const containers = [
      uswid(1, [], tags),
      uswid(2, [0], tags),
      uswid(2, [1], deflateSync(tags)),
      uswid(3, [1, 1], deflateSync(tags)),
      uswid(3, [1, 2], xz(tags)),
      uswid(4, [1, 2, 0], xz(tags)),
    ];
    const ids = async (bytes) => (await inspect(bytes)).tags.map(({ id }) => id).join("");
    for (const container of containers) {
      t.equal(await ids(container), "ab");
      t.equal(
        await ids(Buffer.concat([Buffer.alloc(99, 0xff), container, container, Buffer.alloc(9)])),
        "abab",
      );
      t.strictSame(await codesOf(inspect(container.subarray(0, -1))), ["cbor-truncated"]);
    }
    t.strictSame(await codesOf(inspect(uswid(1, [], tags.subarray(0, -1)))), ["cbor-truncated"]);
    const holder = cbor(corimNotation(", 9: 0", comidNotation(`{1: {4: 560(h'${hex(containers[0])}')}}`)));
    t.strictSame(
      [(await inspect(holder)).kind, await codesOf(inspect(holder.subarray(0, -1)))],
      ["corim", ["cbor-truncated"]],
    );
    for (const [code, pack] of [
      [1, deflateSync],
      [2, xz],
    ]) {
      t.strictSame(await codesOf(inspect(uswid(3, [1, code], pack(tags).subarray(0, -9)))), [
        "cbor-malformed",
      ]);
    }
  },
);
