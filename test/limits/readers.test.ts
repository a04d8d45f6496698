import { deflateSync } from "node:zlib";
import t from "tap";
import * as kit from "../../dist/index.js";
import { parseXml } from "../../src/formats/xml/parse.js";
import { parseSource } from "../../src/schema/syntax/source.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { needs } from "../support/needs.js";
import { cbor, codesOf, comidNotation, comidTemplate, errorsOf, hex, text } from "../support/samples.js";
import { swidText } from "../support/swid.js";
import { uswid } from "../support/uswid.js";

const tooDeep = { code: "limit-depth", message: /limit of 128 levels/ };
const bytesOf = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "hex") : part)));
const arrays = (levels) => bytesOf("81".repeat(levels), "00");
const brackets = (levels) => "[".repeat(levels) + "]".repeat(levels);

/** A small map with one more entry, under the key -1. */
const extended = (map, value) => bytesOf(Buffer.of(map[0] + 1), map.subarray(1), "20", value);
const comid = cbor(comidNotation());
const coswid = cbor('{0: "t", 1: "n", 2: {31: "e", 33: 1}, 12: 0, 13: "1"}');
const corimOf = (tag) => cbor(`501({0: "id", 1: [506(h'${hex(tag)}')]})`);

/** Large text is surveyed before it is parsed, so each limit on text is held in two places. */
const paddings = { small: "", large: " ".repeat(70_000) };

t.test("each reader takes a file of the largest size, and none that is larger", async (t) => {
  const files = {
    cbor: [kit.validateComid, comid],
    base64: [kit.validateComid, comid.toString("base64")],
    json: [kit.createComid, JSON.stringify(comidTemplate())],
    yaml: [
      kit.createCoswid,
      "software-name: n\nsoftware-version: v\nentity: {entity-name: e, role: tagCreator}",
    ],
    xml: [kit.validateSwid, swidText()],
    uswid: [kit.inspect, uswid(1, [], coswid)],
  };
  const space = workspace(t);
  for (const [name, [read, content]] of Object.entries(files)) {
    const message = `limit of ${content.length - 1} bytes; raise it with \`maxSize\``;
    for (const input of [space.write(name, content), Buffer.from(content)]) {
      t.strictSame(await codesOf(read(input, { maxSize: content.length })), [], name);
      t.match(
        await errorsOf(read(input, { maxSize: content.length - 1 })),
        [{ code: "limit-size", message }],
        name,
      );
    }
  }
});

t.test("a uSWID file is held to the size once unpacked, with all its containers", needs("xz"), async (t) => {
  const tags = Buffer.concat(Array(50).fill(coswid));
  const packed = [deflateSync(tags), workspace(t).run(["xz"], { input: tags }).bytes];
  for (const [index, payload] of packed.entries()) {
    for (const count of [1, 2]) {
      const file = Buffer.concat(Array(count).fill(uswid(3, [1, index + 1], payload)));
      const size = count * tags.length;
      t.equal((await kit.inspect(file, { maxSize: size })).tags.length, count * 50);
      t.match(await errorsOf(kit.inspect(file, { maxSize: size - 1 })), [
        { code: "limit-size", message: `unpacked, this is larger than the limit of ${size - 1} bytes` },
      ]);
    }
  }
});

t.test("CBOR has at most 128 levels, of arrays, maps or tags", async (t) => {
  for (const [opening, closing] of [["81"], ["a100"], ["d863"], ["9f", "ff"]]) {
    const read = (levels) =>
      errorsOf(
        kit.displayComid(
          extended(comid, bytesOf(opening.repeat(levels - 1), "00", (closing ?? "").repeat(levels - 1))),
        ),
      );
    const offset = comid.length + 1 + (127 * opening.length) / 2;
    t.strictSame(await read(128), [], opening);
    for (const levels of [129, 100_000]) t.match(await read(levels), [{ ...tooDeep, offset }], opening);
  }
});

t.test("levels of CBOR are counted through embedded items", async (t) => {
  const { privateKey, jwk } = keyPair();
  const verify = (parts) => kit.verifyCorim(sign1(privateKey, parts), { key: text(jwk) });
  // For each place, the levels around it.
  const places = {
    // 501, its map, the array, 506 and the CoMID's map.
    "a tag in a CoRIM": [5, (item) => kit.displayCorim(corimOf(extended(comid, item)))],
    // 18 and its array come first.
    "a tag in a signed CoRIM": [7, (item) => verify({ payload: corimOf(extended(comid, item)) })],
    "a protected header": [
      3,
      (item) => verify({ header: `${usualHeader}, -70000: ${brackets(item.length - 1)}` }),
    ],
    // The container is a level.
    "a tag in a uSWID container": [
      2,
      (item) => kit.inspect(uswid(2, [1], deflateSync(extended(coswid, item)))),
    ],
    "a tag in base64": [1, (item) => kit.displayComid(text(extended(comid, item).toString("base64")))],
  };
  for (const [name, [around, read]] of Object.entries(places)) {
    t.strictSame(await codesOf(read(arrays(128 - around))), [], name);
    t.match(await errorsOf(read(arrays(129 - around))), [tooDeep], name);
  }
});

t.test("byte strings that hold each other without end are shown as bytes", async (t) => {
  let item = bytesOf("00");
  for (let level = 0; level < 5000; level++) {
    item = bytesOf("d81859", item.length.toString(16).padStart(4, "0"), item);
  }
  const { diagnostic } = await kit.inspect(extended(comid, item), { diag: true });
  t.ok(diagnostic.split("<<").length <= 128);
  t.match(diagnostic, "h'd818");
});

t.test("diagnostic notation has at most 128 levels and 1 MiB", async (t) => {
  const notation = (levels) => comidNotation().replace(/}$/, `, -1: ${brackets(levels - 1)}}`);
  t.strictSame(await codesOf(kit.inspect(text(notation(128)))), []);
  for (const levels of [129, 50_000]) t.match(await errorsOf(kit.inspect(text(notation(levels)))), [tooDeep]);
  t.strictSame(await codesOf(kit.inspect(text(notation(2).padEnd(2 ** 20)))), []);
  t.match(await errorsOf(kit.inspect(text(notation(2).padEnd(2 ** 20 + 1)))), [
    { code: "limit-size", message: /limit of 1 MiB/ },
  ]);
  const escaped = comidTemplate({ cbor: brackets(50_000) });
  t.match(await errorsOf(kit.createComid(text(escaped))), [tooDeep], "in a template");
});

t.test("a declared CBOR length is at most the bytes that remain", async (t) => {
  const offset = comid.length + 1;
  for (const major of [2, 3, 4, 5]) {
    const declaring = (length) =>
      extended(comid, bytesOf(Buffer.of(major * 32 + 27), length.toString(16).padStart(16, "0"), "00010203"));
    t.strictSame(await codesOf(kit.displayComid(declaring(major === 5 ? 2 : 4))), []);
    for (const length of [5, 2 ** 32, 2n ** 64n - 1n]) {
      t.match(await errorsOf(kit.displayComid(declaring(length))), [
        { code: "cbor-truncated", message: /only 4 bytes remain/, offset },
      ]);
    }
  }
  // What follows an embedded tag is not the tag's.
  const cut = extended(comid, bytesOf("4200"));
  t.match(await errorsOf(kit.displayCorim(cbor(`501({0: "id", 1: [506(h'${hex(cut)}')], -1: "more"})`))), [
    { code: "cbor-truncated", message: /length of 2 is declared/ },
  ]);
});

t.test("JSON and YAML have at most 128 levels", async (t) => {
  const syntaxes = {
    "json arrays": brackets,
    "json objects": (levels) => `${'{"a":'.repeat(levels)}"[{"${"}".repeat(levels)}`,
    "json with comments": (levels) => `/* [[ */ ${brackets(levels)} // [[`,
    "flow yaml": (levels) => `a: ${brackets(levels - 1)}`,
    "yaml lists": (levels) => `${"- ".repeat(levels)}a`,
    "yaml mappings": (levels) =>
      Array.from({ length: Math.min(levels, 500) }, (_, level) => `${" ".repeat(level)}a:`).join("\n"),
    "yaml lists in the column of their key": (levels) =>
      `${Array.from({ length: 64 }, (_, level) => `${"  ".repeat(level)}a:\n${"  ".repeat(level)}- `).reduce((all, next) => all + next.trimStart())}${"- ".repeat(levels - 128)}x`,
    "yaml through an alias": (levels) =>
      `a: &a ${brackets(100)}\nb: ${brackets(levels - 101).replace("[]", "[*a]")}`,
  };
  for (const [name, source] of Object.entries(syntaxes)) {
    for (const [size, padding] of Object.entries(paddings)) {
      const read = (levels) => errorsOf(parseSource(text(`${source(levels)}\n${padding}`)));
      t.strictSame(await read(128), [], `${name}, ${size}`);
      for (const levels of [129, 20_000]) {
        t.match(await read(levels), [{ ...tooDeep, line: Number, column: Number }], `${name}, ${size}`);
      }
    }
  }
  t.match(await errorsOf(parseSource(text(`\n ${brackets(129)}`))), [{ line: 2, column: 130 }]);
});

t.test("large YAML is not refused for what only looks like nesting or aliases", async (t) => {
  const many = "[ *a - ".repeat(200);
  const entries = [
    `a: "${many}"`,
    `a: '${many}\n   ${many}'`,
    `a: x ${many} # ${many}`,
    `a: |\n    ${many}\n  b:\n  - c: >-\n      ${many}\n  - d`,
    "a:\n  - b:\n    - c\n  d:\n    e:\n  f: [g,\n    {h: i}]",
    "? [a]\n  : - b".replace("[a]", "a"),
    "- - a\n    - b\n  -\n    - c",
    "!!map\n  a: !!str b",
  ];
  for (const entry of entries) {
    const { root } = await parseSource(text(`${`- ${entry}\n`.repeat(150)}${paddings.large}`));
    t.equal(root.length, 150, entry.slice(0, 12));
  }
});

t.test("YAML has at most 100 aliases, as they expand", async (t) => {
  const aliases = (count, name = "a") => `[${Array(count).fill(`*${name}`).join(", ")}]`;
  // Nine, and nine times ten, and the rest.
  const nested = (count) => `a: &a 1\nb: &b ${aliases(9)}\nc: ${aliases(9, "b")}\nd: ${aliases(count - 99)}`;
  const doubling = Array.from(
    { length: 40 },
    (_, level) => `k${level + 1}: &k${level + 1} ${aliases(2, `k${level}`)}`,
  );
  for (const [size, padding] of Object.entries(paddings)) {
    const read = (source) => errorsOf(parseSource(text(`${source}\n${padding}`)));
    for (const source of [`a: &a 1\nb: ${aliases(100)}`, nested(100)])
      t.strictSame(await read(source), [], size);
    for (const source of [
      `a: &a 1\nb: ${aliases(101)}`,
      nested(101),
      `k0: &k0 x\n${doubling.join("\n")}`,
      "a: &a [*a]",
    ]) {
      t.match(await read(source), [{ code: "limit-aliases", message: /limit of 100 aliases/ }], size);
    }
  }
});

t.test("XML has at most 128 levels, and no DTD", async (t) => {
  const lookalikes = "<!-- <!DOCTYPE a><a> --><![CDATA[<!DOCTYPE a><a>]]><?i <a>?>";
  const nested = (levels) =>
    `${"<a b='>' c=\"/>\">".repeat(levels - 1)}${lookalikes}\n <a/><a></a>${"</a>".repeat(levels - 1)}`;
  const dtds = [
    "<!DOCTYPE a>",
    '<!DOCTYPE a SYSTEM "a.dtd">',
    '<!DOCTYPE a [<!ENTITY e "e"><!ENTITY f "&e;&e;">]>',
  ];
  for (const [size, padding] of Object.entries(paddings)) {
    const read = (source) => errorsOf((async () => parseXml(text(source + padding)))());
    t.strictSame(await read(nested(128)), [], size);
    t.match(await read(nested(129)), [{ ...tooDeep, line: 2, column: 2 }], size);
    t.match(await read(nested(50_000)), [tooDeep], size);
    for (const dtd of dtds) {
      for (const before of ['<?xml version="1.0"?>', "<first/>"]) {
        t.match(
          await read(`${before}\n${dtd}<a/>`),
          [{ code: "xml-dtd", message: /DTD/, line: 2, column: 1 }],
          size,
        );
      }
    }
  }
});
