import t from "tap";
import { diagnose } from "../../src/cbor/diagnostic.js";
import { CborReader } from "../../src/cbor/reader.js";
import { scan } from "../../src/cbor/scan.js";

const reader = (hex) => new CborReader(Buffer.from(hex.replaceAll(" ", ""), "hex"));

t.test("items that cbor-x changes or refuses are read as they are", async (t) => {
  const items = {
    f93c00: "1.0",
    f98000: "-0.0",
    f90001: "5.960464477539063e-8",
    f97e00: "NaN",
    fb7e37e43c8800759c: "1.0e+300",
    "5f 4101 4102 ff": "h'0102'",
    "7f 6161 6162 ff": '"ab"',
    "63 efbbbf": '"\ufeff"',
    "c1 1a514b67b0": "1(1363896240)",
    "c0 6161": '0("a")',
    "d81b 82 66526567457870 6161": '27(["RegExp", "a"])',
    d81c81d81d00: "28([29(0)])",
    "d90102 80": "258([])",
    "d9d9f7 00": "55799(0)",
    f0: "simple(16)",
    "1b 0020000000000001": "9007199254740993",
    "3b ffffffffffffffff": "-18446744073709551616",
    "bf 6161 01 6162 9f 0203 ff ff": '{"a": 1, "b": [2, 3]}',
  };
  for (const [hex, notation] of Object.entries(items)) {
    t.equal(scan(reader(hex)).fatal, undefined, hex);
    t.equal(diagnose(reader(hex)), notation);
  }
});

t.test("what RFC 8949, appendix F, calls not well-formed is refused", async (t) => {
  const cut = [
    "",
    "18",
    "1a0102",
    "41",
    "5affffffff00",
    "81",
    "a20102",
    "c0",
    "5f4100",
    "9f0102",
    "f900",
    "9bffffffffffffffff",
  ];
  for (const hex of cut) t.equal(scan(reader(hex)).fatal?.code, "cbor-truncated", hex);
  const malformed = [
    "1c",
    "fe",
    "f81f",
    "5f00ff",
    "5f5f4100ffff",
    "ff",
    "81ff",
    "bf00ff",
    "1f",
    "df00",
    "0000",
    "62c328",
    "7f61c361a9ff",
  ];
  for (const hex of malformed) t.equal(scan(reader(hex)).fatal?.code, "cbor-malformed", hex);
  t.equal(scan(reader("82 00 45 01")).fatal?.offset, 2, "a length beyond the end is placed at its head");
});

t.test("a duplicate key is found however it is encoded", async (t) => {
  const duplicates = (hex) =>
    scan(reader(hex))
      .flaws.filter(({ code }) => code === "duplicate-key")
      .map(({ offset }) => offset);
  t.strictSame(duplicates("a2 0101 0102"), [3]);
  t.strictSame(duplicates("a3 0100 0200 0100"), [5]);
  t.strictSame(duplicates("a2 0100 180100"), [3], "in a longer form");
  t.strictSame(duplicates("a2 616100 7f6161ff00"), [4], "in chunks");
  t.strictSame(duplicates("a2 f93c0000 fa3f80000000"), [5], "as a wider float");
  t.strictSame(duplicates("a2 a201000200 00 a202000100 00"), [7], "as a map in another order");
  for (const five of ["f94500", "c24105", "d9d9f705"]) {
    t.strictSame(duplicates(`a2 0500 ${five}00`), [3], "as what cbor-x takes for 5");
  }
  t.strictSame(duplicates("a3 0500 613500 f9458000"), [], '5, "5" and 5.5 differ');
});

t.test("encodings that are not deterministic are noted", async (t) => {
  for (const hex of ["1817", "9fff", "a2 0200 0100"]) {
    t.match(scan(reader(hex)).flaws, [{ code: "not-deterministic" }], hex);
  }
  t.strictSame(scan(reader("a2 1818 00 20 00")).flaws, []);
});
