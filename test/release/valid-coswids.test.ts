import t from "tap";
import {
  convert,
  createComid,
  createCoswid,
  signCoswid,
  signSwid,
  validateSwid,
  verifyCoswid,
} from "../../dist/index.js";
import { keyPair } from "../support/cose.js";
import { cbor, codesOf, hex, text } from "../support/samples.js";

const pair = keyPair();
const [key, secret] = [text(pair.jwk), text(pair.secret)];
const tag = (more = {}) => ({
  "tag-id": "own",
  "software-name": "n",
  "software-version": "1.0",
  entity: { "entity-name": "e", role: "tagCreator" },
  ...more,
});
const findingsOf = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);

t.test("what validate refuses is a warning when it is written or signed", async (t) => {
  for (const [more, code] of [
    [{ "tag-id": "a__b" }, "invalid-value"],
    [{ "version-scheme": "semver" }, "version-scheme"],
    [{ "version-scheme": "binary" }, "version-scheme"],
    [{ media: "((" }, "media-query"],
    [{ link: { href: "swid:", rel: "requires" } }, "link-invalid"],
    [{ link: { href: "swidpath://(", rel: "requires" } }, "link-invalid"],
    [{ patch: true, link: { href: "swid:own", rel: "patches" } }, "link-invalid"],
  ]) {
    const [name, expected] = [JSON.stringify(more), [`warning ${code}`]];
    const created = await createCoswid(tag(more));
    t.strictSame(await codesOf(validateSwid(created.bytes)), [code], name);
    t.strictSame(findingsOf(created), expected, name);
    t.strictSame(await codesOf(createCoswid(tag(more), { strict: true })), [code], name);
    t.strictSame(findingsOf(await signCoswid(created.bytes, { key: secret })), expected, name);
  }
  const { bytes } = await createCoswid(tag({ "tag-id": "a__b" }));
  const xml = await convert(bytes, { to: "xml" });
  t.strictSame(findingsOf(xml), ["warning invalid-value"]);
  t.strictSame(findingsOf(await signSwid(xml.bytes, { key: secret })), ["warning invalid-value"]);
});

t.test("a valid tag is still written under --strict", async (t) => {
  for (const [more, expected] of [
    [{ supplemental: true }, []],
    [{ link: { href: "swid:elsewhere", rel: "requires" } }, []],
    [{ link: { href: "swidpath://SoftwareIdentity/Meta", rel: "requires" } }, []],
    [{ "version-scheme": "calendar" }, ["notice version-scheme"]],
  ]) {
    const created = await createCoswid(tag(more), { strict: true });
    t.strictSame(findingsOf(created), expected);
    await t.resolves(validateSwid(created.bytes));
  }
});

t.test("the scheme binary is the number 5, and the text of older files is still read", async (t) => {
  const notation = (scheme) => `{0: "own", 1: "n", 2: {31: "e", 33: 1}, 12: 0, 13: "AQI", 14: ${scheme}}`;
  const { bytes } = await createCoswid(tag({ "software-version": "AQI", "version-scheme": "binary" }));
  t.equal(hex(bytes), hex(cbor(notation(5))));
  const older = cbor(notation('"binary"'));
  t.ok(findingsOf(await validateSwid(older)).includes("warning version-scheme"));
  const template = { file: "t.json", bytes: (await convert(older, { to: "json" })).bytes };
  t.equal(hex((await createCoswid(template)).bytes), hex(older));
  const measurements = [{ value: { version: { value: "AQI", scheme: "binary" } } }];
  const comid = await createComid({
    triples: { "reference-values": [{ environment: { class: { vendor: "v" } }, measurements }] },
  });
  t.match(hex(comid.bytes), hex(cbor('{0: "AQI", 1: 5}')));
});

t.test("tagged output starts with the bytes that RFC 9393 registers", async (t) => {
  const [plain, tagged] = await Promise.all([{}, { tagged: true }].map((more) => createCoswid(tag(), more)));
  t.equal(hex(tagged.bytes), `da53574944${hex(plain.bytes)}`);
  await t.resolves(validateSwid(tagged.bytes));
  const signed = await signCoswid(plain.bytes, { key: secret, tagged: true });
  t.match(hex(signed.bytes), /^da53574944d284/);
  await t.resolves(verifyCoswid(signed.bytes, { key }));
});
