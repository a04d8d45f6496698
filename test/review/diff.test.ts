import { deepStrictEqual, ok } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import t from "tap";
import { convert, createComid, createCorim, createCoswid, createCotl, diff } from "../../dist/index.js";
import { compareVersions } from "../../src/review/diff/versions.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import * as models from "../support/models.js";
import { needs, vectors } from "../support/needs.js";
import { cbor, codesOf, comidNotation, corimNotation, text } from "../support/samples.js";

const digest = (byte) => `[1, h'${String(byte).padStart(2, "0").repeat(32)}']`;
const env = (vendor = "v") => `{0: {1: "${vendor}"}}`;
const triple = (...measurements) => `[${env()}, [${measurements}]]`;
const tagOf = (triples, id, more = "") => `{1: {0: "${id}"}, ${more}4: {${triples}}}`;
const corimOf = (...tags) =>
  cbor(`501({0: "c", 1: [${tags.map((tag) => (tag[0] === "{" ? `506(<<${tag}>>)` : tag))}]})`);

/** Each change in a line, without digests, and then the codes of the alerts. */
async function summary(old, current) {
  const { changes, alerts } = await diff(old, current);
  const short = (value) => value?.replace(/^(..)\1{31}$/, "$1") ?? "";
  const lines = changes.map(({ change, kind, key, name, fields }) => {
    const values =
      change === "changed" ? fields.map((f) => `${f.field} ${short(f.old)}>${short(f.new)}`) : [];
    return [change, name ?? key ?? kind, ...values].join(" ");
  });
  return [...lines.sort(), ...alerts.map(({ code }) => code)];
}
const ofTriples = (old, current) => summary(cbor(tagOf(old, "a")), cbor(tagOf(current, "b")));
const ofMeasurements = (old, current) => ofTriples(`0: [${triple(old)}]`, `0: [${triple(current)}]`);

t.test("the command lists changes and alerts, and exits 1", async (t) => {
  const release = (svn, byte) =>
    cbor(comidNotation(`{0: "boot\\u001b", 1: {1: 553(${svn}), 2: [${digest(byte)}]}}`));
  const pair = (x, y) =>
    corimOf(...[x, y].map((id, key) => tagOf(`0: [${triple(`{0: ${key}, 1: {1: 1}}`)}]`, id)));
  const space = workspace(t, {
    a: release(5, 1),
    b: release(4, 2),
    c: "hello",
    e: pair("x", "y"),
    f: pair("y", "x"),
  });
  const { status, stdout } = space.corimkit("diff a b");
  t.equal(status, 1);
  t.match(
    stdout,
    "changed reference-values key boot\\u001b of vendor=v\n          svn: at least 5 -> at least 4\n",
  );
  t.match(stdout, `digests.sha-256: ${"01".repeat(32)}\n${" ".repeat(24)}-> ${"02".repeat(32)}\n`);
  t.match(stdout, /! svn-lowered: .*\n! tag-reused: /);
  t.match(JSON.parse(space.corimkit("diff a b --json").stdout), {
    ok: false,
    changes: [{ alerts: ["svn-lowered"] }],
  });
  t.match(space.corimkit("diff e f"), {
    status: 0,
    stderr: /^$/,
    stdout: /mean the same\n(! tag-reused: .*\n){2}$/,
  });
  t.strictSame(await codesOf(diff(space.path("c"), space.path("d"))), ["wrong-kind", "file-missing"]);
});

t.test("measurements pair by key, label or name, else by best match", async (t) => {
  const psa = (label, version, byte) =>
    `{0: 601({1: "${label}", 4: "${version}", 5: h'${"aa".repeat(32)}'}), 1: {2: [${digest(byte)}]}}`;
  const keyed = (key, byte, more = "") => `{0: ${key}, 1: {2: [${digest(byte)}]${more}}}`;
  const bare = (byte, more = "") => `{1: {2: [${digest(byte)}]${more}}}`;
  const at = (version, byte) => `{0: 1, 1: {0: {0: "${version}"}, 2: [${digest(byte)}]}}`;
  for (const [old, current, ...expected] of [
    [psa("BL", "2.0", 1), psa("BL", "2.1", 2), "changed BL digests.sha-256 01>02 version 2.0>2.1"],
    [psa("BL", "1", 1), psa("TEE", "1", 1), "added TEE", "removed BL"],
    [keyed(1, 1), keyed(2, 1), "added 2", "removed 1"],
    [keyed(1, 1), keyed('"1"', 1), 'added "1"', "removed 1"],
    [keyed(1, 1, ', 11: "a"'), keyed(1, 1, ', 11: "b"'), "changed b name a>b"],
    [keyed(1, 1, ', 11: "a"'), keyed(2, 1, ', 11: "a"'), "changed a key 1>2"],
    [
      [keyed(1, 1), keyed(2, 2)],
      [keyed(1, 2), keyed(2, 1)],
      "changed 1 digests.sha-256 01>02",
      "changed 2 digests.sha-256 02>01",
    ],
    [[keyed(1, 1), keyed(1, 2)], [keyed(1, 3), keyed(1, 1)], "changed 1 digests.sha-256 02>03"],
    [[at(1, 1), at(2, 2)], at(3, 3), "changed 1 version 2>3 digests.sha-256 02>03", "removed 1"],
    [at(2, 2), [at(1, 1), at(2, 2)], "added 1", "version-lowered"],
    [keyed('"boot-1.0"', 1), keyed('"boot-1.1"', 1), "changed boot-1.1 key boot-1.0>boot-1.1"],
    [
      bare(1, ', 11: "boot v1.9"'),
      bare(1, ', 11: "boot v1.10"'),
      "changed boot v1.10 name boot v1.9>boot v1.10",
    ],
    [
      bare(1, ', 11: "os 7", 0: {0: "7"}'),
      bare(1, ', 11: "os 8", 0: {0: "8"}'),
      "changed os 8 version 7>8 name os 7>os 8",
    ],
    [psa("BL1", "1", 1), psa("BL2", "2", 2), "added BL2", "removed BL1"],
    [keyed("111(h'2a03')", 1), keyed("111(h'2a04')", 1), "added oid:1.2.4", "removed oid:1.2.3"],
    [
      [bare(1, ", 1: 5"), bare(2)],
      [bare(3, ", 1: 4, 3: {3: true}"), bare(2)],
      "changed reference-values digests.sha-256 01>03 svn 5>4 flags.is-debug >true",
      "svn-lowered",
      "debug-enabled",
    ],
    [bare(1), bare(2), "changed reference-values digests.sha-256 01>02"],
    [
      [bare(1, ", 1: 1"), bare(2, ", 1: 9")],
      [bare(2, ", 1: 8"), bare(1, ", 1: 10")],
      "changed reference-values svn 1>10",
      "changed reference-values svn 9>8",
      "svn-lowered",
    ],
    [
      [bare(1), "{1: {1: 1}}"],
      [bare(1), '{1: {8: "s"}}'],
      "added reference-values",
      "removed reference-values",
    ],
  ]) {
    t.strictSame(await ofMeasurements(old, current), expected, expected[0]);
  }
});

t.test("spellings of one value are no difference", async (t) => {
  for (const [old, current] of [
    ["1: 5", "1: 552(5)"],
    [`2: [${digest(1)}, [8, h'00']]`, `2: [["SHA-512", h'00'], ${digest(1).replace("1,", '"sha256",')}]`],
    ["3: 0", "3: {0: true, 1: true, 2: false, 3: false}"],
    ["3: 15", "3: {0: false, 1: false, 2: true, 3: true}"],
    ["4: 560(h'01'), 5: h'0f'", "4: 563([h'01', h'0f'])"],
    ["4: 560(h'01')", "4: 563([h'01', h'ff'])"],
    ["7: h'c0000201'", "7: h'00000000000000000000ffffc0000201'"],
    ["99: {1: 2, 3: 4}", "99: {3: 4, 1: 2}"],
  ]) {
    t.strictSame(await ofMeasurements(`{1: {${old}}}`, `{1: {${current}}}`), [], old);
  }
});

t.test("what is called out", async (t) => {
  for (const [old, current, alert] of [
    ["1: 552(5)", "1: 553(4)", "svn-lowered"],
    ["1: 18446744073709551615", "1: 18446744073709551614", "svn-lowered"],
    ["1: 9", "1: 10"],
    ["-73: 60010([2, 7])", "-73: 60010([2, 6])", "svn-lowered"],
    ['1: 553(5), 8: "s"', '8: "s"', "svn-lowered"],
    ['1: 553(0), 8: "s"', '8: "s"'],
    ["1: 1, 3: 0", "1: 1"],
    ["1: 1", "1: 1, 3: 8", "debug-enabled"],
    ["1: 1", "1: 1, 3: {3: true}", "debug-enabled"],
    ["3: 0", "3: 8", "debug-enabled"],
    ["3: 2", "3: {1: false, 3: true}", "debug-enabled"],
    ["3: {3: false}", "3: {3: true}", "debug-enabled"],
    ["3: {3: true}", "3: {3: false}"],
    ['0: {0: "1.9", 1: 4}', '0: {0: "1.10", 1: 4}', "version-lowered"],
    ['0: {0: "1.9", 1: 1}', '0: {0: "1.10", 1: 1}'],
    ['0: {0: "2", 1: "mine"}', '0: {0: "1", 1: "mine"}'],
  ]) {
    const [change, ...alerts] = await ofMeasurements(`{1: {${old}}}`, `{1: {${current}}}`);
    t.strictSame([change.split(" ")[0], ...alerts], ["changed", ...(alert ? [alert] : [])], current);
  }
  const at = (version, svn) => cbor(`{1: {0: "a", 1: ${version}}, 4: {0: [${triple(`{1: {1: ${svn}}}`)}]}}`);
  t.strictSame(await summary(at(1, 1), at(1, 2)), ["changed reference-values svn 1>2", "tag-reused"]);
  t.match(await ofMeasurements("{1: {1: 1, 3: 0}}", "{1: {1: 1}}"), [/flags.is-debug false>/]);
  t.strictSame(await summary(at(1, 1), at(2, 2)), ["changed reference-values svn 1>2"]);
  t.strictSame(await summary(at(1, 1), at(2, 1)), []);
  t.strictSame(await summary(at(2, 1), at(1, 1)), ["changed a tag-version 2>1", "version-lowered"]);
});

t.test("versions ascend under their scheme", async (t) => {
  for (const [scheme, versions] of [
    // The example of Semantic Versioning 2.0.0, item 11.
    [
      "semver",
      "1.0.0-alpha 1.0.0-alpha.1 1.0.0-alpha.beta 1.0.0-beta 1.0.0-beta.2 1.0.0-beta.11 1.0.0-rc.1 1.0.0 2.1.1",
    ],
    ["multipartnumeric", "1 1.2 1.2.3 1.10 99999999999999999998 99999999999999999999"],
    ["multipartnumeric+suffix", "1.2.3-beta 1.2.3-rc2 1.2.3-rc10 1.2.3 1.2.3a 1.2.3b 1.2.10a"],
    ["decimal", "1 1.05 1.25 1.3 10"],
    ["alphanumeric", "10 9 a b"],
    [undefined, "v1.2 V1.3 1.9rc1 1.10-rc.1 1.10-rc.2 1.10 550.144.03"],
  ]) {
    const list = versions.split(" ");
    const signs = list.flatMap((a) => list.map((b) => Math.sign(compareVersions(a, b, scheme))));
    t.strictSame(
      signs,
      list.flatMap((_, a) => list.map((_, b) => Math.sign(a - b))),
      scheme,
    );
  }
  t.equal(compareVersions("1.0.0+b", "1.0.0+a", "semver"), 0);
  t.equal(compareVersions("96.00.9F", "96.00.74", undefined), undefined);
});

t.test("how statements stand together", async (t) => {
  const m = (key, byte) => `{0: ${key}, 1: {2: [${digest(byte)}]}}`;
  const releases = `0: [${triple(m(1, 1), m(2, 1))}, ${triple(m(1, 2), m(2, 2))}]`;
  t.match(await ofTriples(releases, `0: [${triple(m(1, 1), m(2, 2))}, ${triple(m(1, 2), m(2, 1))}]`), [
    /^changed .* together /,
  ]);
  const list = (...triples) => `0: [${triples.map((items) => triple(...items))}]`;
  const [boot, app, newApp] = [m(1, 1), m(2, 1), m(2, 2)];
  for (const [old, current, ...expected] of [
    [[[boot, app]], [[boot], [app]], "together"],
    [[[boot], [app]], [[boot, app]], "together"],
    [[[boot, app]], [[boot, app], [boot]], "together"],
    [[[boot, app]], [[boot], [newApp]], "digests.sha-256", "together"],
    [
      [[boot, app]],
      [
        [boot, app],
        [boot, newApp],
      ],
      "digests.sha-256",
    ],
    [[[boot], [app]], [[boot], [newApp]], "digests.sha-256"],
    [
      [[boot, app]],
      [
        [app, boot, app],
        [boot, app],
      ],
    ],
  ]) {
    const { changes } = await diff(cbor(tagOf(list(...old), "a")), cbor(tagOf(list(...current), "b")));
    t.strictSame(
      changes.map(({ fields }) => fields[0].field),
      expected,
    );
  }
  const series = (...svns) =>
    `8: [[[${env()}, []], [${svns.map((svn) => `[[{1: {1: 553(${svn})}}], [{1: {11: "level ${svn}"}}]]`)}]]]`;
  t.match(await ofTriples(series(2, 1), series(1, 2)), [/^changed .* order /]);
  t.strictSame(await ofTriples(series(2, 1), series(3, 2, 1)), ["added level 3"]);
  const endorsement = (svn) =>
    `10: [[[${triple(`{0: 1, 1: {1: ${svn}}}`)}], [${triple('{1: {11: "certified"}}')}]]]`;
  t.strictSame(await ofTriples(endorsement(2), endorsement(1)), [
    "changed certified condition(vendor=v; 1).svn 2>1",
    "svn-lowered",
  ]);
});

t.test("tags are known by what they are about", async (t) => {
  const about = (vendor, id, entity, more = "") =>
    tagOf(`0: [[${env(vendor)}, [{1: {1: 1}}]]]`, id, `2: [{0: "${entity}", 2: [0]}], ${more}`);
  const old = corimOf(about("v", "a", "X"), about("w", "b", "Y"));
  t.strictSame(await summary(old, corimOf(about("w", "c", "Y"), about("v", "d", "X"))), []);
  t.strictSame(await summary(old, corimOf(about("w", "c", "X"), about("v", "d", "X"))), [
    "added X",
    "removed Y",
  ]);
  const linked = (first, second, listed = first) =>
    corimOf(
      about("v", first, "X"),
      about("w", second, "X", `3: [{0: "${first}", 1: 0}], `),
      `508(<<{0: {0: "list-${first}"}, 1: [{0: "${listed}"}], 2: {1: 1(9)}}>>)`,
    );
  t.strictSame(await summary(linked("a", "b"), linked("c", "d")), []);
  t.strictSame(await summary(linked("a", "b"), linked("c", "d", "d")), ["added d", "removed a"]);
});

t.test("files pair by path", async (t) => {
  const file = (name, byte) => `{24: "${name}", 7: ${digest(byte)}}`;
  const tag = (name, version, payload) =>
    `505(<<{0: "${name}${version}", 1: "${name}", 2: {31: "e", 33: 1}, 6: {${payload}}, 12: 0, 13: "${version}"}>>)`;
  const old = corimOf(tag("p", "2.0", `17: [${file("bin/a", 1)}, ${file("bin/b", 2)}]`));
  const nested = (a, b) => `16: {24: "bin", 26: {17: [${a}, ${b}]}}`;
  t.strictSame(await summary(old, corimOf(tag("p", "2.0", nested(file("b", 2), file("a", 1))))), []);
  t.strictSame(await summary(old, corimOf(tag("p", "1.9", nested(file("a", 3), file("c", 2))))), [
    "added bin/c",
    "changed bin/a digests.sha-256 01>03",
    "changed p version 2.0>1.9",
    "removed bin/b",
    "version-lowered",
  ]);
  const two = (a, b) => corimOf(tag("p", 1, `17: ${file("x", a)}`), tag("q", 1, `17: ${file("x", b)}`));
  t.equal((await diff(two(1, 2), two(2, 1))).changes.length, 2);
  t.strictSame(
    await summary(two(1, 1), corimOf(tag("p", 1, `17: ${file("x", 1)}`), tag("q", 1, `17: ${file("y", 1)}`))),
    ["added y", "removed x", "tag-reused"],
  );
  const [x, y] = [file("x", 1), file("y", 1)];
  const [whole, split] = [
    corimOf(tag("p", 1, `17: [${x}, ${y}]`)),
    corimOf(tag("p", 1, `17: ${x}`), tag("p", 1, `17: ${y}`)),
  ];
  t.match((await diff(whole, split)).changes, [{ kind: "file", fields: { 0: { field: "together" } } }]);
  const versions = (a, b) => corimOf(tag("p", 1, `17: ${file("x", a)}`), tag("p", 2, `17: ${file("x", b)}`));
  t.strictSame(await summary(versions(1, 2), versions(2, 1)), [
    "changed x digests.sha-256 01>02",
    "changed x digests.sha-256 02>01",
    "tag-reused",
    "tag-reused",
  ]);
});

t.test("signer, profile and validity", async (t) => {
  const { privateKey } = keyPair();
  const signed = (header = usualHeader, more = "") =>
    sign1(privateKey, { header, payload: corimNotation(more) });
  const withKid = (kid) => signed(`${usualHeader}, 4: h'${kid}'`);
  const until = (seconds) => signed(usualHeader.replace('"ACME"}', `"ACME"}, 1: {1: 1(${seconds})}`));
  for (const [old, current, ...expected] of [
    [signed(), signed()],
    [signed(), withKid("01")],
    [withKid("01"), withKid("02"), "changed signer key-id 01>02"],
    [signed(), signed(usualHeader.replace("ACME", "Evil")), "changed signer name ACME>Evil"],
    [signed(), cbor(corimNotation()), "removed signer"],
    [until(0), until(1), "changed the signature not-after 1970-01-01T00:00:00Z>1970-01-01T00:00:01Z"],
    [until(5), signed('1: -7, 3: "application/rim+cbor", 15: {1: "ACME", 4: 5}')],
    [signed(), signed(usualHeader, ", 4: {1: 1(0)}"), "added the CoRIM"],
    [
      signed(usualHeader, ', 3: 32("a:b")'),
      signed(usualHeader, ', 3: 32("a:c")'),
      "changed profile profile a:b>a:c",
    ],
  ]) {
    t.strictSame(await summary(old, current), expected);
  }
  const certified = (der) => signed(`${usualHeader}, 33: h'${der}'`);
  t.match(await summary(certified("01"), certified("02")), [/^changed signer certificate/]);
});

t.test("a trust anchor carries its store's limits", async (t) => {
  const store = (purpose, key) => `{2: [], 3: ["${purpose}"], 6: {0: [[2, h'${key}']]}}`;
  const old = cbor(`[${store("eat", "01")}, ${store("corim", "02")}]`);
  t.strictSame(await summary(old, cbor(`[${store("corim", "02")}, ${store("eat", "01")}]`)), []);
  t.equal((await diff(old, cbor(`[${store("eat", "02")}, ${store("corim", "01")}]`))).changes.length, 2);
});

/** The template once for each of its values, with that one altered. */
function* alterations(node, name = "") {
  if (name === "tag-identity" || name === "tag-id" || name === "tag-version" || name === "corim-id") return;
  if (typeof node === "boolean") yield !node;
  else if (typeof node === "number" || typeof node === "bigint") yield BigInt(node) + 7n;
  else if (typeof node === "string")
    yield node.replace(/(?<=^|;)[^;]?(?=[^;]*$)/, (c) => (c === "1" ? "2" : "1"));
  else if (node) {
    for (const [key, value] of Object.entries(node)) {
      for (const other of alterations(value, key))
        yield Array.isArray(node) ? node.with(key, other) : { ...node, [key]: other };
    }
  }
}

function reversed(node, name) {
  if (typeof node !== "object" || node === null) return node;
  if (!Array.isArray(node))
    return Object.fromEntries(Object.entries(node).map(([k, v]) => [k, reversed(v, k)]));
  const isDigest =
    node.length === 2 &&
    !["role", "roles", "op-flags", "tag-ids"].includes(name) &&
    typeof node[1] === "string" &&
    !String(node[0]).includes(";");
  return isDigest ? node : node.map((item) => reversed(item)).reverse();
}

t.test("any value that is altered shows, and no order does", async (t) => {
  const tags = [cbor(comidNotation())];
  let compared = 0;
  for (const [arbitrary, create, runs] of [
    [models.comid("ietf"), createComid, 25],
    [models.coswid, createCoswid, 10],
    [models.cotl, createCotl, 4],
    [models.corim("ietf"), (template) => createCorim(template, { comids: tags }), 8],
  ]) {
    const build = async (template) => (await create(models.json(template))).bytes;
    const check = async (template) => {
      const old = await build(template).catch(() => fc.pre(false));
      deepStrictEqual((await diff(old, await build(reversed(template)))).changes, []);
      for (const altered of [...alterations(template)].filter(
        (_, index, { length }) => length < 30 || index % 7 === 0,
      )) {
        const bytes = await build(altered).catch(() => old);
        if (Buffer.compare(old, bytes) === 0) continue;
        compared++;
        ok(!(await diff(old, bytes)).same, String(models.json(altered).bytes));
      }
    };
    await t.resolves(
      fc.assert(fc.asyncProperty(arbitrary, check), { seed: 8, numRuns: runs, endOnFailure: true }),
    );
  }
  t.ok(compared > 200, `${compared} alterations`);
});

t.test("generations and notations of other tools' files", needs(vectors), async (t) => {
  const of = (generation, name) => `${vectors}/generations/${generation}/cbor/${name}`;
  for (const name of ["comid-cca-mult-refval.cbor", "comid-psa-iakpub.cbor", "comid-psa-refval.cbor"]) {
    t.strictSame(await summary(of("cocli-1.0", name), of("veraison-2511", name)), [], name);
  }
  // cocli 2024 drops the flags of this template.
  const dice = await diff(
    of("veraison-2511", "comid-dice-refval.cbor"),
    of("cocli-1.0", "comid-dice-refval.cbor"),
  );
  t.strictSame(
    dice.alerts.map(({ code }) => code),
    ["debug-enabled", "debug-enabled", "tag-reused"],
  );

  const comids = ["comid-psa-refval.cbor", "comid-psa-iakpub.cbor"].map((name) => of("veraison-2511", name));
  const [from, profile] = ["http://arm.com/psa/iot/1", "tag:arm.com,2025:psa#1.0.0"];
  const { bytes } = await createCorim(text({ profile: from }), { comids, target: "veraison-2511" });
  const moved = await convert(bytes, { to: "cbor", target: "ietf", profile });
  t.strictSame(await summary(bytes, moved.bytes), [`changed profile profile ${from}>${profile}`]);

  const nvidia = `${vectors}/wild/NVIDIA__attestation-sdk`;
  for (const name of readdirSync(nvidia).filter((name) => name.startsWith("NV_"))) {
    const coswid = await convert(`${nvidia}/${name}`, { to: "cbor", allowLoss: true });
    t.strictSame(await summary(`${nvidia}/${name}`, coswid.bytes), ["removed signer"], name);
  }
  const xml = readFileSync(`${nvidia}/NV_GPU_DRIVER_GH100_550.144.03.xml`, "utf8");
  t.strictSame(
    await summary(
      text(xml),
      text(
        xml
          .replaceAll("ns2", "other")
          .replace(/Hash0="\w+/g, (h) => h.slice(0, 7) + h.slice(7).toUpperCase()),
      ),
    ),
    [],
  );
  t.match(await summary(text(xml), text(xml.replace(/Hash1="\w/, 'Hash1="x'))), [
    /^changed .* digests.sha-384/,
    "tag-reused",
  ]);
});
