import fc from "fast-check";

// Generated templates, each in the one spelling that `display` prints under its target.

const some = (item, maxLength = 2) => fc.array(item, { minLength: 1, maxLength });
const octets = (minLength, maxLength = minLength) =>
  fc.uint8Array({ minLength, maxLength }).map((bytes) => Buffer.from(bytes));
const base64 = (minLength, maxLength) =>
  octets(minLength, maxLength).map((bytes) => bytes.toString("base64"));
const choice = (types) =>
  fc.oneof(...Object.entries(types).map(([type, value]) => mapping({ type: fc.constant(type), value })));
const mapping = (required, optional = {}) =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });
const nonEmpty = (optional) => mapping({}, optional).filter((value) => Object.keys(value).length > 0);

export const anyText = fc.oneof(
  fc.string({ unit: "binary", maxLength: 8 }),
  fc.string({ unit: fc.constantFrom(..." \n\t\r:#-'\"\\$}{a1.<&*!|>%@`~\u0085\u2028\ufeff\u007f") }),
  fc.constantFrom(
    "null",
    "~",
    "true",
    "no",
    "1.10",
    "0x10",
    "0o7",
    "2020-01-01",
    "<<",
    "a\nb\n",
    "__proto__",
    `\${A}`,
    `$\${A}`,
  ),
);
const name = anyText.filter((text) => text !== "");
const exact = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
const uint = fc.oneof(fc.nat(30), fc.bigInt(0n, 2n ** 64n - 1n).map(exact));
const int = fc.oneof(uint, fc.bigInt(-(2n ** 64n), -1n).map(exact));
const uuid = fc.uuid();
const id = fc.oneof(uuid, name);
const oid = some(fc.nat(), 4).map((arcs) => `2.5.${arcs.join(".")}`);
const uri = fc.constantFrom("https://example.com/a", "tag:example.com,2026:b");
const time = fc
  .integer({ min: 0, max: 2 ** 32 })
  .map((seconds) => new Date(seconds * 1000).toISOString().replace(".000", ""));
const validity = some(time)
  .map((ends) => ends.sort())
  .map(([first, second]) => (second ? { "not-before": first, "not-after": second } : { "not-after": first }));
const hashed = (algorithm, size) =>
  octets(size).map((bytes) => `${algorithm};${bytes.fill(0xfb, 0, 3).toString("base64")}`);
const digest = fc.oneof(hashed("sha-256", 32), hashed("sha-384", 48), hashed("sha3-512", 64));
const tagIdentity = mapping({ id }, { version: uint.filter((version) => version > 0) });
const extensions = fc.constantFrom(
  { "-2": "[1.0, 99(h'00')]" },
  { '"5"': "18446744073709551615", 500: '{5: 1, "5": 2}' },
);
const entity = (...roles) =>
  mapping({ name, roles: fc.subarray(roles, { minLength: 1 }) }, { regid: uri, extensions });

const key = choice({
  "pkix-base64-key": anyText,
  "pkix-base64-cert": anyText,
  "pkix-base64-cert-path": anyText,
  thumbprint: digest,
  "cert-thumbprint": digest,
  "cert-path-thumbprint": digest,
  "cose-key": fc.constant("oQEC"),
  "pkix-asn1der-cert": base64(1, 9),
  bytes: base64(0, 9),
});
const ueid = base64(7, 33);
const environment = nonEmpty({
  class: nonEmpty({
    id: choice({ oid, uuid, bytes: base64(0, 9), int, "psa.impl-id": base64(32) }),
    vendor: anyText,
    model: anyText,
    layer: uint,
    index: uint,
  }),
  instance: fc.oneof(
    choice({ ueid, uuid, bytes: base64(0, 9), thumbprint: digest }),
    fc.constant({ cbor: "9999([])" }),
  ),
  group: choice({ uuid, bytes: base64(0, 9) }),
});
const measuredElement = choice({
  oid,
  uuid,
  uint,
  string: anyText,
  "psa.refval-id": mapping({ "signer-id": base64(32) }, { label: anyText, version: anyText }),
  "cca.platform-config-id": anyText,
});
const flagNames = [
  "configured",
  "secure",
  "recovery",
  "debug",
  "replay-protected",
  "integrity-protected",
  "runtime-meas",
  "immutable",
  "tcb",
  "confidentiality-protected",
  "runtime-updatable",
];

export function comid(target) {
  const [oldest, old] = [target === "cocli-1.0", target === "cocli-1.0" || target === "veraison-2511"];
  const values = nonEmpty({
    version: mapping({ value: anyText }, { scheme: fc.constantFrom("semver", "decimal", 77, "mine") }),
    svn: choice({ "exact-value": uint, "min-value": uint, uint }),
    digests: some(digest),
    ...(oldest
      ? { "op-flags": fc.subarray(["notConfigured", "notSecure", "recovery", "debug"]) }
      : { flags: nonEmpty(Object.fromEntries(flagNames.map((flag) => [`is-${flag}`, fc.boolean()]))) }),
    "raw-value": choice({ bytes: base64(0, 9), masked: mapping({ value: base64(4), mask: base64(4) }) }),
    "mac-addr": octets(6).map((bytes) => bytes.toString("hex").replace(/..(?!$)/g, "$&:")),
    "ip-addr": fc.oneof(
      fc.ipV4().map((address) => (old ? `::ffff:${address}` : address)),
      fc.constant("2001:db8::1"),
    ),
    "serial-number": anyText,
    ueid,
    uuid,
    name: anyText,
    cryptokeys: some(key),
    "integrity-registers": fc.oneof(
      some(digest).map((value) => ({ 5: { "key-type": "uint", value } })),
      fc
        .tuple(anyText, some(digest))
        .map(([register, value]) => ({ [register]: { "key-type": "text", value } })),
    ),
    "int-range": choice({
      rawIntInteger: int,
      rawIntRange: mapping({ min: fc.constant(null), max: fc.option(int) }),
    }),
    isvsvn: choice({ uint }),
    extensions,
  });
  const measurement = mapping(
    { value: values },
    { key: measuredElement, "authorized-by": old ? key : some(key) },
  );
  const measurements = some(measurement);
  const valueTriple = mapping({ environment, measurements });
  const keyTriples = some(
    mapping(
      {
        environment,
        "verification-keys": some(oldest ? mapping({ key: anyText }, { chain: some(anyText) }) : key),
      },
      { conditions: nonEmpty({ mkey: measuredElement, "authorized-by": some(key) }) },
    ),
  );
  const kinds = Object.entries({
    "reference-values": some(valueTriple),
    "endorsed-values": some(valueTriple),
    "dev-identity-keys": keyTriples,
    "attester-verification-keys": keyTriples,
    "dependency-triples": some(mapping({ "domain-id": environment, trustees: some(environment) })),
    "membership-triples": some(mapping({ "domain-id": environment, members: some(environment) })),
    "coswid-triples": some(mapping({ environment, "tag-ids": some(id) })),
    "conditional-endorsement-series": some(
      mapping({
        condition: mapping(
          { environment, measurements: fc.array(measurement, { maxLength: 1 }) },
          { "authorized-by": some(key) },
        ),
        series: some(mapping({ selection: measurements, addition: measurements }), 1),
      }),
      1,
    ),
    "conditional-endorsements": some(
      mapping({ conditions: some(valueTriple, 1), endorsements: some(valueTriple, 1) }),
      1,
    ),
  });
  return mapping(
    {
      "tag-identity": tagIdentity,
      triples: fc
        .subarray(kinds, { minLength: 1, maxLength: 3 })
        .chain((chosen) => mapping(Object.fromEntries(chosen))),
    },
    {
      lang: anyText,
      entities: some(entity("tagCreator", "creator", "maintainer")),
      "linked-tags": some(mapping({ target: id, rel: fc.constantFrom("supplements", "replaces") })),
      extensions,
    },
  );
}

const file = mapping({ "fs-name": anyText }, { size: uint, hash: digest, key: fc.boolean(), extensions });

export const coswid = mapping(
  {
    "tag-id": id,
    "tag-version": int,
    "software-name": anyText,
    entity: some(
      mapping(
        { "entity-name": anyText, role: fc.constantFrom("tagCreator", ["tagCreator", "licensor"]) },
        { "reg-id": uri },
      ),
    ),
  },
  {
    "software-version": anyText,
    link: some(mapping({ href: uri, rel: fc.constantFrom("parent", "license", -3) })),
    payload: mapping(
      {},
      {
        file: some(file),
        directory: some(mapping({ "fs-name": anyText, "path-elements": mapping({ file: some(file) }) })),
      },
    ),
  },
);

export const cotl = mapping({ "tag-identity": tagIdentity, "tags-list": some(tagIdentity), validity });

/** Without its tags. */
export function corim(target) {
  const profile = {
    ietf: { profile: choice({ uri, oid }) },
    "cocli-1.0": { profiles: some(fc.oneof(uri, oid)) },
  }[target] ?? { profile: fc.oneof(uri, oid) };
  return mapping(
    { "corim-id": id },
    {
      ...profile,
      "dependent-rims": some(
        mapping({ href: fc.oneof(uri, some(uri)) }, { thumbprint: fc.oneof(digest, some(digest)) }),
      ),
      validity,
      entities: some(entity("manifestCreator")),
      extensions,
    },
  );
}

/** JSON with integers above 2^53 in full. */
export function json(value) {
  const marked = JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `integer-${item}` : item));
  return { file: "template.json", bytes: Buffer.from(marked.replace(/"integer-(-?\d+)"/g, "$1")) };
}
