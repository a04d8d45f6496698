import t from "tap";
import { inspect } from "../../../src/index.js";
import { corimOf, vector } from "../../support/appraisal.js";
import { needs, vectors } from "../../support/needs.js";
import {
  appraised,
  digests,
  EV_NO_ACTION,
  event,
  extended,
  hash,
  hex,
  le,
  logHeader,
  logOf,
  notesOf,
  pcrMeasurements,
  quoteOf,
  referenceOf,
  sha256,
  tripleOf,
  ZERO,
} from "./samples.js";

const bankOf = ({ sections }, name) => sections.find(({ title }) => title.endsWith(`(${name})`)).values;
const codeOf = (bytes) =>
  inspect(bytes).then(
    () => "accepted",
    (error) => error.code,
  );

t.test("real logs replay to the PCRs that go-eventlog asserts", needs(vectors), async (t) => {
  const expected = JSON.parse(Buffer.from(vector("hardware/tpm/pcrs.json")));
  t.equal(Object.keys(expected).length, 7);
  for (const [name, { sha1, sha256 }] of Object.entries(expected)) {
    const inspection = await inspect(vector(`hardware/tpm/${name}`));
    for (const [bank, pcrs] of Object.entries({ "sha-1": sha1, "sha-256": sha256 })) {
      if (!pcrs) continue;
      const found = bankOf(inspection, bank);
      t.strictSame(
        Object.keys(pcrs).map((index) => found[`PCR ${index}`]),
        Object.values(pcrs),
        `${name} ${bank}`,
      );
    }
  }
});

t.test("events name the file or the variable that was measured", needs(vectors), async (t) => {
  const { events } = await inspect(vector("hardware/tpm/rhel8-uefi.bin"));
  const lines = events.map(({ register, type, description }) => `${register} ${type} ${description}`);
  for (const line of [
    "PCR 7 EV_EFI_VARIABLE_DRIVER_CONFIG SecureBoot = 1",
    "PCR 1 EV_EFI_VARIABLE_BOOT Boot0002 = Red Hat Enterprise Linux",
    "PCR 4 EV_EFI_BOOT_SERVICES_APPLICATION \\EFI\\redhat\\shimx64.efi",
    "PCR 0 EV_S_CRTM_VERSION GCE Virtual Firmware v1",
  ])
    t.ok(lines.includes(line), line);
});

t.test("a CCEL alone shows its RTMRs, and is not taken for PCRs", needs(vectors), async (t) => {
  const ccel = vector("hardware/tdx-evidence/ccel_data.dat");
  t.equal(
    bankOf(await inspect(ccel), "sha-384")["RTMR 0"],
    "3fa2f61f395b7f5feefb4ec2df61297f109ad8abcd6410c1b7df60f21f37b19297fc35e544039c7e1edece752afd17f6",
  );
  t.ok(
    (await appraised(ccel, referenceOf({ 1: ZERO }), { unverifiedEvidence: true })).codes.includes(
      "wrong-kind",
    ),
  );
});

t.test("PCR 0 starts at the locality, and EV_NO_ACTION extends nothing", async (t) => {
  const locality = event(0, "StartupLocality\0\x03", { type: EV_NO_ACTION });
  const pcr0 = async (...events) => bankOf(await inspect(logOf(...events)), "sha-256")["PCR 0"];
  const from = (last) => extended(["a"], Buffer.concat([Buffer.alloc(31), Buffer.of(last)])).toString("hex");
  t.equal(await pcr0(locality, event(0, "a")), from(3));
  t.equal(await pcr0(event(0, "a"), locality), from(0), "but not once it was extended");
  t.equal(await pcr0(event(0, "a", { type: 0x80000010 })), from(4), "after a hardware root of trust");
  t.equal(await pcr0(event(0xffffffff, "x", { type: EV_NO_ACTION }), event(0, "a")), from(0));
});

t.test("padding and armour change nothing", async (t) => {
  const log = logOf(event(4, "a"), event(4, "b", { data: hex("ffffffff") }));
  for (const bytes of [
    log,
    Buffer.concat([log, Buffer.alloc(99, 0xff)]),
    Buffer.concat([log, Buffer.alloc(64)]),
    Buffer.from(log.toString("base64")),
  ]) {
    t.strictSame(bankOf(await inspect(bytes), "sha-256"), { "PCR 4": extended(["a", "b"]).toString("hex") });
  }
});

t.test("a digest's length decides over the algorithm that the header names", async (t) => {
  const digest = hash("sha384", "a");
  const inspection = await inspect(
    Buffer.concat([logHeader({ banks: [[0x0b, 48]] }), event(0, "a", { digests: [[0x0b, digest]] })]),
  );
  t.equal(bankOf(inspection, "sha-384")["PCR 0"], hash("sha384", Buffer.alloc(48), digest).toString("hex"));
  t.strictSame(
    inspection.findings.filter(({ severity }) => severity === "warning").map(({ code }) => code),
    ["digest-length"],
  );
});

t.test("a damaged log is refused", async (t) => {
  const twice = [0x0b, ZERO];
  t.equal(await codeOf(logOf(event(4, "abc")).subarray(0, -1)), "wrong-length");
  t.equal(await codeOf(logOf(event(24, "a"))), "invalid-value");
  t.equal(await codeOf(logOf(event(4, "a", { digests: [[0x0c, ZERO]] }))), "invalid-value");
  t.equal(await codeOf(logOf(event(4, "a", { digests: [twice, twice] }))), "invalid-value");
  t.equal(await codeOf(logOf(event(4, "a", { digests: [] }))), "log-replay");
  t.equal(
    await codeOf(logOf(Buffer.alloc(16, 0xff), event(4, "a"))),
    "invalid-value",
    "padding hides no event",
  );
  t.equal(await codeOf(logHeader({ signature: "Spec ID Event04\0" })), "evidence-version");
});

t.test("a description cannot reach the terminal with control characters", async (t) => {
  const name = Buffer.from("a\x1b[2J\n", "utf16le");
  const data = Buffer.concat([Buffer.alloc(16), le(name.length / 2, 8), le(0, 8), name]);
  const { events } = await inspect(logOf(event(7, "", { type: 0x80000001, data })));
  t.equal(events[1].description, "a\\u001b[2J");
});

t.test("IMA logs are named", async (t) => {
  const text = `10 ${"ab".repeat(20)} ima-ng sha256:${"cd".repeat(32)} boot_aggregate\n`;
  t.match((await inspect(Buffer.from(text))).description, /IMA .*text/);
  const binary = Buffer.concat([le(10, 4), hash("sha1", "a"), le(6, 4), Buffer.from("ima-ng"), le(0, 4)]);
  t.match((await inspect(binary)).description, /IMA .*binary/);
});

t.test("a log alone is never authentic", async (t) => {
  const [log, reference] = [logOf(event(4, "a")), referenceOf({ 4: extended(["a"]) })];
  t.equal((await appraised(log, reference)).ok, false);
  t.equal((await appraised(log, reference, { attesterKey: undefined, unverifiedEvidence: true })).ok, true);
});

t.test("a log is used only where it replays to the quote", async (t) => {
  const pcrs = { 4: extended(["a", "b"]), 5: extended(["c"]), 10: extended(["ima"]) };
  const [{ joined }, reference] = [quoteOf(pcrs), referenceOf(pcrs)];
  const [a, b, c] = [event(4, "a"), event(4, "b"), event(5, "c")];
  const good = await appraised(joined, reference, { log: logOf(a, b, c, event(9, "d")) });
  t.equal(good.ok, true);
  t.match(
    good.notChecked.join("\n"),
    /events for PCR 9: the quote does not cover.*\n.*PCR 10: the log has no events/,
  );
  const renamed = event(4, "b", { data: Buffer.from("something else"), type: 5 });
  t.equal(
    (await appraised(joined, reference, { log: logOf(a, renamed, c) })).ok,
    true,
    "a description decides nothing",
  );
  const sha1Only = Buffer.concat([le(4, 4), le(13, 4), hash("sha1", "a"), le(0, 4)]);
  const hidden = event(4, "b", { type: EV_NO_ACTION });
  for (const log of [
    logOf(b, a, c),
    logOf(a, b),
    logOf(a, b, b, c),
    logOf(a, hidden, c),
    logOf(),
    sha1Only,
  ]) {
    const { codes } = await appraised(joined, reference, { log, unverifiedEvidence: true });
    t.strictSame([...new Set(codes)], ["log-replay"]);
  }
});

t.test("a log gives the values to a quote that has none", async (t) => {
  const pcrs = { 3: ZERO, 4: extended(["a"]), 17: Buffer.alloc(32, 0xff) };
  const { message, signature } = quoteOf(pcrs);
  const bare = Buffer.concat([message, signature]);
  t.equal(
    bankOf(await inspect(bare, { log: logOf(event(4, "a")) }), "sha-256")["PCR 4"],
    pcrs[4].toString("hex"),
  );
  t.strictSame((await appraised(bare, referenceOf(pcrs), { log: logOf(event(4, "b")) })).codes, [
    "log-replay",
  ]);
});

t.test("a mismatch names the first event that the reference does not have", async (t) => {
  const known = ["shim", "grub", "kernel"];
  const listed = known.map((text, at) => `{0: "PCR 4 event ${at + 1}", 1: {2: ${digests(sha256(text))}}}`);
  const pcr = pcrMeasurements({ 4: extended(known) });
  const judge = (texts, measurements = [...pcr, ...listed]) =>
    appraised(quoteOf({ 4: extended(texts) }).joined, corimOf(`0: [${tripleOf(measurements)}]`), {
      log: logOf(...texts.map((text) => event(4, text))),
    });
  t.strictSame((await judge(known)).codes, []);
  t.match(notesOf(await judge(["shim", "other", "more"])), [
    new RegExp(`is event 2 \\(EV_IPL, other\\).* has ${sha256("grub").toString("hex")} in its place`),
  ]);
  t.match(notesOf(await judge(["grub", "shim", "kernel"])), [
    /is event 1 \(EV_IPL, grub\).*at another place/,
  ]);
  t.match(notesOf(await judge(["shim", "grub"])), [/lacks the reference's "PCR 4 event 3"/]);
  t.match(
    notesOf(await judge([...known, "rootkit"], pcr)),
    [/is event 4 \(EV_IPL, rootkit\)/],
    "also from the PCR alone",
  );
  t.equal((await judge(known, listed)).ok, false, "events alone vouch for nothing");
});
