// Small files that stand for much. Each is refused at a stated limit, and no limit turns a failure into a pass.
import { deflateSync } from "node:zlib";
import t from "tap";
import * as kit from "../../dist/index.js";
import { CborReader } from "../../src/cbor/reader.js";
import { scan } from "../../src/cbor/scan.js";
import { Report } from "../../src/core/report.js";
import { workspace } from "../support/command.js";
import { cbor, codesOf, coswidTemplate, errorsOf, text } from "../support/samples.js";
import { swidText } from "../support/swid.js";
import { uswid } from "../support/uswid.js";

const MiB = 2 ** 20;
const bytesOf = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "hex") : part)));
const copies = (count, item) => Buffer.alloc(count * item.length, item);
const list = (count, item) => bytesOf(`9a${count.toString(16).padStart(8, "0")}`, copies(count, item));
const zipped = (content) => uswid(2, [1], deflateSync(content));

const fields = '0: "t", 1: "n", 2: {31: "e", 33: 1}, 12: 0, 13: "1"';
const coswid = cbor(`{${fields}}`);
/** A tag whose payload ends in a list of files, which `null` stands for in the notation. */
const withFiles = (payload, files) => bytesOf(cbor(`{${fields}, 6: ${payload}}`).subarray(0, -1), files);
const kindsIn = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);

function fullReport(options) {
  const report = new Report(options);
  for (let count = 0; count < 10_000; count++) report.notice("deviation", "m", { file: "a" });
  return report;
}

t.test(
  "after 10,000 findings, the first of each kind in each file is listed, and every error counts",
  async (t) => {
    const report = fullReport();
    for (const file of ["a", "a", "a", "b"]) {
      report.warning("empty", "m", { file });
      report.error("empty", "m", { file });
    }
    const pair = ["warning empty", "error empty"];
    t.strictSame(kindsIn(report).slice(10_000), [...pair, "notice limit-findings", ...pair]);
    t.equal(report.errors, 4);
  },
);

t.test("a warning that is not listed still fails a strict run", async (t) => {
  const report = fullReport({ strict: true });
  for (let count = 0; count < 3; count++) report.warning("empty", "m");
  t.strictSame(kindsIn(report).slice(10_000), ["error empty", "notice limit-findings"]);
  t.equal(report.errors, 3);
});

t.test("an error that was taken back is listed when it comes again", async (t) => {
  const report = fullReport();
  report.error("empty", "m");
  report.findings.length = 10_000;
  report.error("empty", "m");
  t.strictSame(kindsIn(report).slice(10_000), ["error empty"]);
});

t.test("warnings past the limit pass, and an error after them fails and is shown", async (t) => {
  const unsorted = cbor('{1: "n", 0: "t", 2: {31: "e", 33: 1}, 12: 0, 13: "1"}');
  const many = copies(10_100, unsorted);
  const space = workspace(t, { good: zipped(many), bad: zipped(bytesOf(many, "00")) });
  const [good, bad] = ["good", "bad"].map((name) =>
    space.corimkit(`convert ${name} --to uswid -o ${name}.bin`),
  );
  t.match(good, { status: 0, stderr: /notice\[limit-findings\]/ });
  t.match(bad, { status: 1, stderr: /error\[/ });
  t.ok(bad.stderr.split("\n").length < 10_010);
});

t.test("a file holds at most 65,536 tags for each MiB", async (t) => {
  const tooMany = [{ code: "limit-count", message: /more than 65536 tags/ }];
  t.match(await errorsOf(kit.inspect(zipped(copies(65_537, coswid)))), tooMany);
  t.match(
    await errorsOf(kit.validateCorim(bytesOf("d901f5a200616301", list(65_537, bytesOf("00"))))).then((all) =>
      all.slice(-1),
    ),
    tooMany,
  );
});

t.test("a uSWID file unpacks to at most 12 MiB and a million items, unless maxSize is raised", async (t) => {
  t.match(await errorsOf(kit.inspect(zipped(Buffer.alloc(20 * MiB)))), [
    { code: "limit-size", message: /limit of 12582912 bytes.*`maxSize`/ },
  ]);
  const dense = zipped(bytesOf("a6", coswid.subarray(1), "20", list(1_000_000, bytesOf("00"))));
  t.match(await errorsOf(kit.convert(dense, { to: "cbor" })), [
    { code: "limit-count", message: /1000000 CBOR items/ },
  ]);
  const controls = zipped(bytesOf("a6", coswid.subarray(1), "207a00100000", Buffer.alloc(MiB, 1)));
  t.strictSame(await codesOf(kit.inspect(controls)), ["limit-count"]);
  t.strictSame(await codesOf(kit.convert(dense, { to: "cbor", maxSize: 512 * MiB })), []);
});

t.test("a long name over many files is shown, but not listed in rows", async (t) => {
  const tag = withFiles(`{16: {24: "${"d".repeat(40_000)}", 26: {17: null}}}`, list(1000, cbor('{24: "f"}')));
  const root = workspace(t).dir;
  const listings = [
    () => kit.checkFiles(tag, { root }),
    () => kit.validateSwid(tag),
    () => kit.convert(tag, { to: "spdx", allowLoss: true }),
  ];
  for (const listing of listings) {
    t.match(await errorsOf(listing()), [{ code: "limit-count", message: /more than 33554432 characters/ }]);
  }
  t.strictSame(await codesOf(kit.inspect(tag)), []);
});

t.test("the lists of a manifest have at most 175,000 entries for each MiB", async (t) => {
  const tag = bytesOf("a6", coswid.subarray(1), "05", list(175_000, bytesOf("a0")));
  t.match((await errorsOf(kit.validateSwid(tag))).at(-1), { code: "limit-count", message: /175000 entries/ });
});

t.test("a tag of more than 350,000 entries for each MiB is not made a template", async (t) => {
  const tag = bytesOf("a6", coswid.subarray(1), "05", list(350_000, bytesOf("a0")));
  t.match(await errorsOf(kit.convert(tag, { to: "json" })), [
    { code: "limit-count", message: /350000 entries/ },
  ]);
});

t.test("YAML is limited in its marks, and in what its aliases expand to", async (t) => {
  t.match(await errorsOf(kit.createComid(text(`triples: [${",".repeat(400_000)}]`))), [
    { code: "limit-count", message: /more than 400000 commas/, line: 1 },
  ]);
  t.match(
    await errorsOf(kit.createComid(text(`triples: [&a [${"0,".repeat(21_000)}]${",*a".repeat(99)}]`))),
    [{ code: "limit-count", message: /more than 2000000 values/ }],
  );
});

t.test("the variables of a release expand to at most 12 MiB", async (t) => {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: a release file's variable
  const corim = { "corim-id": "${V}".repeat(1000) };
  const release = { version: 1, variables: { V: "v".repeat(13_000) }, corim, coswids: [coswidTemplate] };
  t.match(await errorsOf(kit.buildRelease(text(release))), [{ code: "limit-count", path: "corim.corim-id" }]);
});

t.test("a folder has at most 10,000 patterns to exclude", async (t) => {
  const payload = { from: workspace(t, { a: "a" }).dir, exclude: Array(10_001).fill("b") };
  t.strictSame(await codesOf(kit.createCoswid(text({ ...coswidTemplate, payload }))), ["limit-count"]);
});

t.test("XML namespaces are limited, since a short prefix can stand for a long one many times", async (t) => {
  const read = (length, content) =>
    errorsOf(kit.inspect(text(swidText(content, `xmlns:a="u:${"a".repeat(length - 2)}"`))));
  t.strictSame(await read(1024, "<a:b/>"), []);
  t.match(await read(1025, "<a:b/>"), [{ code: "limit-size", message: /limit of 1024 characters/ }]);
  for (const use of ['<Meta a:b=""/>', "<z> a:</z>"]) {
    t.match(
      await read(1024, use.repeat(17_000)),
      [{ code: "limit-count", message: /16777216 characters/ }],
      use,
    );
  }
});

t.test("keys inside keys are compared only a few levels deep", async (t) => {
  const nested = (levels) =>
    new CborReader(bytesOf("a1c7".repeat(levels), list(1000, bytesOf("00")), "00".repeat(levels)));
  t.equal(scan(nested(3)).fatal, undefined);
  t.equal(scan(nested(20)).fatal?.code, "limit-depth");
});

t.test("a duplicate key is found after a long value that has unsorted keys itself", async (t) => {
  const { flaws } = scan(new CborReader(cbor(`{1: {1: 0, 0: "${"a".repeat(200)}"}, 1: 0}`)));
  t.strictSame(
    flaws.filter(({ code }) => code === "duplicate-key").map(({ offset }) => offset),
    [208],
  );
});
