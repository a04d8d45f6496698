import t from "tap";
import { inspect } from "../../../src/review/inspect/inspect.js";
import { corimOf, differences, measured, run, vector } from "../../support/appraisal.js";
import { needs, vectors } from "../../support/needs.js";
import { cbor, hex } from "../../support/samples.js";
import { bytesOf, certified, errorsOf, filled, keyOn, spkiOf, survivingChanges } from "../devices.js";
import { learned } from "../learned.js";
import { event, logOf, notesOf } from "../tpm/samples.js";
import {
  boot,
  ccelOf,
  digestUnder,
  extended,
  MRTD,
  pck,
  quoteOf,
  referenceOf,
  TDX,
  trusted,
} from "./samples.js";

const reference = referenceOf();
const errors = async (quote, options) =>
  (await errorsOf(quote, { corims: [reference], ...trusted, ...options })).filter(
    (code, index) => index === 0 || code !== "no-match",
  );

t.test("each version, body and wrapping of a quote passes", async (t) => {
  const quote = quoteOf();
  const base64 = quote.toString("base64");
  const forms = [
    ...[2, 3, 4].map((type) => quoteOf({ version: 5, type })),
    hex(quote),
    base64,
    Buffer.concat([quote, Buffer.alloc(3000)]),
    cbor(`{"outblob": h'${hex(quote)}', "provider": "tdx_guest\\n"}`),
    JSON.stringify({ quote: base64, cc_eventlog: null }),
    JSON.stringify({ quote: base64, cc_eventlog: ccelOf().toString("base64") }),
    JSON.stringify({ tdx: { quote: base64 } }),
  ];
  for (const form of forms) t.strictSame(await errors(Buffer.from(form)), []);
  t.match((await run(quote, reference, trusted)).notChecked.join(), "Intel's TCB status");
});

t.test("each kind of bad input has its own finding", async (t) => {
  const quote = quoteOf();
  const otherLog = ccelOf(boot.with(1, ["shim"]));
  const cases = [
    ["wrong-length", quote.subarray(0, 300)],
    ["wrong-length", quote.subarray(0, -1)],
    ["evidence-version", quoteOf({ version: 6 })],
    ["evidence-version", quoteOf({ version: 5, type: 1 })],
    ["wrong-kind", Buffer.from(quote).fill(0, 4, 5)],
    ["evidence-binding", quoteOf({ key: keyOn("P-256") }), { attesterAnchors: [], unverifiedEvidence: true }],
    ["evidence-binding", quoteOf({ signer: filled("51") })],
    ["evidence-binding", quoteOf({ enclaveFlags: 0x17 })],
    ["chain-untrusted", quote, { attesterAnchors: [certified("Other").der] }],
    ["certificate-dates", quote, { at: new Date("2050-01-01") }],
    ["nonce-mismatch", quote, { nonce: bytesOf("c5") }],
    ["not-authentic", quote, { attesterAnchors: [] }],
    ["not-authentic", quoteOf({ chain: false })],
    ["log-replay", quote, { log: otherLog }],
    ["log-replay", quote, { log: ccelOf(boot.with(3, ["more"])) }],
    ["log-replay", quote, { log: logOf(event(1, "of a TPM")) }],
    [
      "log-replay",
      Buffer.from(JSON.stringify({ quote: hex(quote), cc_eventlog: otherLog.toString("base64") })),
    ],
  ];
  for (const [code, evidence, options] of cases)
    t.strictSame([...new Set(await errors(evidence, options))], [code]);
  t.strictSame(
    await errors(quoteOf({ registers: boot.with(3, ["a program"]) }), {
      log: ccelOf(),
      nonce: bytesOf("c4"),
    }),
    [],
  );
});

t.test("no quote with a changed byte passes", async (t) => {
  t.strictSame(
    await survivingChanges(quoteOf({ version: 5, chain: false }), { attesterKey: spkiOf(pck.key) }),
    [],
  );
});

t.test("debugging passes only where the reference asks for it", async (t) => {
  const verdict = (attributes, ...more) =>
    errors(quoteOf({ attributes }), { corims: [referenceOf(...more)] });
  t.ok((await verdict(1)).includes("debug-allowed"));
  t.ok((await verdict(0x10)).includes("debug-allowed"));
  t.strictSame(await verdict(1, `{0: "TDATTRIBUTES", 1: {4: 560(h'0100000000000000')}}`), []);
  t.strictSame(await verdict(1, "{1: {3: {3: true}}}"), []);
});

t.test("a triple needs MRTD, under its name or in Intel's terms", async (t) => {
  const passes = async (measurement) =>
    (await run(quoteOf(), corimOf(measured(measurement, TDX)), trusted)).ok;
  const rtmr = hex(extended(boot[1]));
  t.notOk(await passes(digestUnder("RTMR1", rtmr)));
  t.ok(
    await passes(`{1: {-83: 60020([6, [[7, h'${MRTD}'], [7, h'${rtmr}']]]), 14: {1: [[7, h'${rtmr}']]}}}`),
  );
  t.notOk(await passes(`{1: {-83: [[7, h'${MRTD}']], 14: {2: [[7, h'${rtmr}']]}}}`));
});

t.test("a learned release has minimum SVNs, and names the first event that differs", async (t) => {
  const corim = await learned(t, quoteOf(), { ...trusted, logs: [ccelOf()] });
  const appraise = (options, log) => run(quoteOf(options), corim, { ...trusted, log });
  t.ok((await appraise({ svn: "050103" })).ok);
  t.match(differences(await appraise({ svn: "090101" })), [
    { component: "SVN 2", expected: "at least 2", actual: "1" },
  ]);
  t.notOk((await appraise({ svn: "040202" })).ok);
  const registers = boot.with(1, ["shim", "other kernel"]);
  const result = await appraise({ registers }, ccelOf(registers));
  t.strictSame(
    differences(result).map(({ measurement }) => measurement),
    ['key "RTMR1"'],
  );
  t.match(notesOf(result), [/^RTMR 1: the first event that the reference does not have .*other kernel/]);
});

t.test("real quotes give the values that go-tdx-guest verifies", needs(vectors), async (t) => {
  const real = (name) => vector(`hardware/tdx-evidence/${name}`);
  const expected = Buffer.from(real("README.md")).toString();
  const quotes = [...expected.matchAll(/`(\S+\.dat)`.*\n.*version (\d), signature valid, (.*)/g)];
  t.equal(quotes.length, 4);
  const roots = (name) =>
    Buffer.from(real(name))
      .toString("latin1")
      .match(/-----BEGIN[^-]*-----[^-]*-----END[^-]*-----/g);
  const options = {
    attesterAnchors: [Buffer.from(roots("tdx_quote_4.dat").at(-1))],
    at: new Date("2026-01-01"),
  };
  for (const [, name, version, registers] of quotes) {
    const [{ values }] = (await inspect(real(name))).sections;
    const found = ["MRTD", "RTMR0", "RTMR1", "RTMR2", "RTMR3"].map(
      (field) => `${field.toLowerCase()}=${values[field]}`,
    );
    t.strictSame([values["Quote version"], found.join(" ")], [version, registers]);
    const log = name.startsWith("cos") ? real("ccel_data.dat") : undefined;
    const corim = await learned(t, real(name), { ...options, logs: log && [log] });
    const { ok, evidence } = await run(real(name), corim, { ...options, log });
    t.strictSame([ok, evidence.signature], [true, "verified"], name);
  }
});
