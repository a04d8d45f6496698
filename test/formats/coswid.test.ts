import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { decode } from "cbor2";
import t from "tap";
import { createCoswid, displayCoswid, validateCoswid } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, codesOf, coswidTemplate, errorsOf, hex, text } from "../support/samples.js";

const hash = `sha256:${abc}`;
const minimal = {
  "tag-id": "x",
  ...coswidTemplate,
};
const notation = (more = "", after = "") =>
  `{0: "x", 1: "n", 2: {31: "e", 33: 1}, ${more}12: 0, 13: "1"${after}}`;

const metaTexts = [
  "activation-status",
  "channel-type",
  "colloquial-version",
  "description",
  "edition",
  "entitlement-key",
  "generator",
  "persistent-id",
  "product",
  "product-family",
  "revision",
  "summary",
  "unspsc-code",
  "unspsc-version",
];
const file = {
  key: true,
  location: "l",
  "fs-name": "f",
  root: "r",
  size: 2 ** 32,
  "file-version": "v",
  hash,
};
const resources = {
  directory: { "fs-name": "d", "path-elements": { file } },
  process: { "process-name": "p", pid: 1 },
  resource: { type: "t" },
};
const everything = {
  ...minimal,
  "tag-version": 2,
  corpus: true,
  patch: false,
  supplemental: false,
  "version-scheme": "semver",
  media: "m",
  lang: "en",
  "software-meta": {
    ...Object.fromEntries(metaTexts.map((name) => [name, name])),
    "entitlement-data-required": true,
  },
  entity: {
    "entity-name": "e",
    "reg-id": "https://e.example",
    role: ["tag-creator", "maintainer"],
    thumbprint: hash,
  },
  link: {
    artifact: "a",
    href: "swid:y",
    media: "m",
    ownership: "abandon",
    rel: "see-also",
    "media-type": "t",
    use: "required",
  },
};

t.test("every item and named value has the index of RFC 9393's grammar", needs(vectors), async (t) => {
  const grammar = readFileSync(`${vectors}/ietf/coswid.cddl`, "utf8");
  const indexes = new Map(
    [...grammar.matchAll(/^([a-z-]+) ?= ?(\d+)$/gm)].map(([, name, index]) => [name, Number(index)]),
  );
  const enumerated = ["version-scheme", "role", "ownership", "rel", "use"];
  const unused = new Set([...indexes.keys()].slice(0, [...indexes.keys()].indexOf("multipartnumeric")));
  const byGrammar = (value, name) => {
    if (Array.isArray(value)) return `[${value.map((item) => byGrammar(item, name))}]`;
    if (typeof value === "object") {
      const names = Object.keys(value).sort((a, b) => indexes.get(a) - indexes.get(b));
      for (const key of names) unused.delete(key);
      return `{${names.map((key) => `${indexes.get(key)}: ${byGrammar(value[key], key)}`)}}`;
    }
    if (enumerated.includes(name)) return indexes.get(value);
    if (value === hash) return `[1, h'${abc}']`;
    if (name === "date") return "1(86400)";
    return name === "href" || name === "reg-id" ? `32("${value}")` : JSON.stringify(value);
  };
  const links = [
    "ancestor",
    "component",
    "feature",
    "installationmedia",
    "packageinstaller",
    "parent",
    "patches",
    "requires",
    "supersedes",
    "supplemental",
  ];
  const templates = [
    { ...everything, payload: resources },
    { ...everything, evidence: { ...resources, date: "1970-01-02", "device-id": "i", location: "l" } },
    {
      ...everything,
      link: links.map((rel, index) => ({
        href: "h",
        rel,
        ownership: ["private", "shared"][index % 2],
        use: ["optional", "recommended"][index % 2],
      })),
    },
    ...["multipartnumeric", "multipartnumeric-suffix", "alphanumeric", "decimal"].map((scheme) => ({
      ...everything,
      "version-scheme": scheme,
    })),
    {
      ...everything,
      entity: {
        "entity-name": "e",
        role: ["tag-creator", "software-creator", "aggregator", "distributor", "licensor"],
      },
    },
  ];
  for (const template of templates) {
    const version = template["version-scheme"] === "semver" ? "1.0.0" : "1";
    template["software-version"] = version;
    const { bytes } = await createCoswid(text(template), { strict: true });
    t.equal(hex(bytes), hex(cbor(byGrammar(template))));
    t.strictSame((await createCoswid(text((await displayCoswid(bytes)).template))).bytes, bytes);
  }
  t.strictSame([...unused], [], "no item is left out");
});

t.test("a tag version of 0 is written, and a list of one is not an array", async (t) => {
  t.equal(
    hex((await createCoswid(text({ ...minimal, entity: [minimal.entity] }))).bytes),
    hex(cbor(notation())),
  );
});

t.test("any-attribute and the CoSWID tag are read", async (t) => {
  const bytes = cbor(notation("", ', -3: [1, 2], "vendor": "v"'));
  const { template, findings } = await displayCoswid(
    Buffer.concat([Buffer.from("da53574944", "hex"), bytes]),
  );
  t.strictSame(findings, []);
  t.equal(hex((await createCoswid(text(template))).bytes), hex(bytes));
});

t.test("a signed CoSWID is shown, with a notice that its signature is not checked", async (t) => {
  const header = '<<{1: -7, 3: "application/swid+cbor"}>>, {}';
  for (const signed of [
    `18([${header}, <<${notation()}>>, h''])`,
    `1398229316(98([${header}, <<${notation()}>>, [[<<{1: -7}>>, {}, h'']]]))`,
  ]) {
    t.match(await displayCoswid(cbor(signed)), {
      template: { "tag-id": "x" },
      findings: [{ severity: "notice" }],
    });
  }
});

t.test("the RFC's rules are held", async (t) => {
  const create = (changes) => codesOf(createCoswid(text({ ...minimal, ...changes })));
  t.strictSame(await create({ entity: { "entity-name": "e", role: "licensor" } }), ["tag-creator"]);
  t.strictSame(await create({ payload: {}, evidence: {} }), ["invalid-value"]);
  t.strictSame(await create({ patch: true, supplemental: true }), ["tag-type"]);
  t.strictSame(await create({ "software-name": null }), ["missing-key"]);
  t.strictSame(await codesOf(validateCoswid(cbor(notation().replace("12: 0, ", "")))), ["missing-key"]);
});

t.test("payload from a folder lists its files by relative path", async (t) => {
  const template = { ...minimal, payload: { from: "../dist", exclude: ["*.map", "/cache"] } };
  const space = workspace(t, {
    "tags/t.json": template,
    "dist/b": "abc",
    "dist/a/cache": "abc",
    "dist/a/x.map": "",
    "dist/cache/y": "",
  });
  symlinkSync("b", space.path("dist/link"));
  const entry = (name) => `{7: [1, h'${abc}'], 20: 3, 24: "${name}"}`;
  const { bytes, findings } = await createCoswid(space.path("tags/t.json"));
  t.equal(
    hex(bytes),
    hex(cbor(notation(`6: {16: {24: "a", 26: {17: ${entry("cache")}}}, 17: ${entry("b")}}, `))),
  );
  t.match(findings, [{ code: "left-out", message: /link: a symbolic link/ }]);
});

t.test("a folder deeper than the nesting limit still gives a tag that can be read", async (t) => {
  const space = workspace(t, {
    "t.json": { ...minimal, payload: { from: "dist" } },
    [`dist/${"d/".repeat(70)}f`]: "abc",
  });
  const { bytes } = await createCoswid(space.path("t.json"));
  t.strictSame(await codesOf(validateCoswid(bytes)), []);
  let [elements, path] = [decode(bytes).get(6), ""];
  for (; elements.has(16); elements = elements.get(16).get(26)) path += `${elements.get(16).get(24)}/`;
  t.equal(`${path}${elements.get(17).get(23)}/`, "d/".repeat(70));
});

t.test("a folder that cannot be listed whole is an error", async (t) => {
  const space = workspace(t, { "dist/a.map": "" });
  const create = (payload) => errorsOf(createCoswid(space.write("t.json", { ...minimal, payload })));
  t.match(await create({ form: "dist" }), [{ code: "unknown-key", message: /did you mean "from"/ }]);
  t.match(await create({ from: "gone" }), [{ code: "file-missing", path: "payload", message: /gone/ }]);
  t.match(await create({ from: "dist", exclude: "*.map" }), [{ code: "no-files" }]);
  if (process.platform !== "linux") return;
  writeFileSync(Buffer.concat([Buffer.from(space.path("dist/")), Buffer.of(0xff)]), "");
  t.match(await create({ from: "dist" }), [{ code: "file-name" }]);
});
