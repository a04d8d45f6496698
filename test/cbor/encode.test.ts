import { encode as referenceEncode, Tag } from "cbor2";
import { sortCoreDeterministic } from "cbor2/sorts";
import fc from "fast-check";
import t from "tap";
import { encode, encodeFloat } from "../../src/cbor/encode.js";
import { CborReader } from "../../src/cbor/reader.js";
import { Tagged, toInteger } from "../../src/cbor/value.js";
import { hex } from "../support/samples.js";

t.test("what cbor-x gets wrong is written as RFC 8949 says", async (t) => {
  t.equal(hex(encode(2 ** 32)), "1b0000000100000000", "2^32 is no float");
  t.equal(hex(encode(-(2 ** 32))), "3affffffff");
  t.equal(hex(encode(5n)), "05", "a bigint takes its shortest form");
  t.equal(hex(encode(18446744073709551615n)), "1bffffffffffffffff");
  t.equal(hex(encode(-18446744073709551616n)), "3bffffffffffffffff");
  const keys = ["aa", "z", -1, 100, 10];
  t.equal(
    hex(encode(new Map(keys.map((key) => [key, 0])))),
    "a50a001864002000617a0062616100",
    "the order of section 4.2.1",
  );
});

t.test("floats take their shortest width, as in RFC 8949, appendix A", async (t) => {
  t.equal(hex(encodeFloat(1.5).bytes), "f93e00");
  t.equal(hex(encodeFloat(3.4028234663852886e38).bytes), "fa7f7fffff");
  t.equal(hex(encodeFloat(1363896240.5).bytes), "fb41d452d9ec200000");
});

const integer = fc.oneof(
  fc.integer({ min: -300, max: 70000 }),
  fc.bigInt(-(2n ** 64n), 2n ** 64n - 1n).map(toInteger),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      integer,
      fc.string({ unit: "binary", maxLength: 90, size: "max" }),
      fc.boolean(),
      fc.constant(null),
      fc.uint8Array({ maxLength: 300, size: "max" }),
    ),
    fc.array(tie("value"), { maxLength: 4 }),
    fc
      .array(fc.tuple(fc.oneof(fc.nat(30), integer, fc.string()), tie("value")), { maxLength: 4 })
      .map((entries) => new Map(entries)),
    fc.tuple(fc.nat(2 ** 17), tie("value")).map(([tag, content]) => new Tagged(tag, content)),
  ),
}));

function forReference(item) {
  if (item instanceof Tagged) return new Tag(item.tag, forReference(item.value));
  if (item instanceof Map) return new Map([...item].map(([key, entry]) => [key, forReference(entry)]));
  return Array.isArray(item) ? item.map(forReference) : item;
}

t.test("any value gets the deterministic bytes that cbor2 gives it, and reads back", async (t) => {
  const property = fc.property(value, (item) => {
    const expected = referenceEncode(forReference(item), { sortKeys: sortCoreDeterministic });
    return (
      hex(encode(item)) === hex(expected) && hex(encode(new CborReader(expected).value())) === hex(expected)
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});
