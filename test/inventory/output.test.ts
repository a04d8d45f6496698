import * as fs from "node:fs";
import t from "tap";
import { Report } from "../../src/core/report.js";
import { readSwimaMessage } from "../../src/formats/swima/read.js";
import { fileLocator, networkIdentifier, networkXml } from "../../src/formats/swima/text.js";
import { writeSwimaMessage } from "../../src/formats/swima/write.js";
import { deb, machine, STATUS, swid } from "../support/machine.js";
import { needs } from "../support/needs.js";

t.test("the output never replaces a source", async (t) => {
  const tag = "root/opt/a/swidtag/a.swidtag";
  const m = machine(t, { [STATUS]: deb("a"), [tag]: swid("a") });
  await t.rejects(m.scan({ outputs: [m.path(tag)] }), { code: "output-conflict" });
  t.match(m.corimkit(`inventory scan --state state --root root -o ${STATUS}`), {
    status: 1,
    stderr: /output-conflict/,
  });
  t.equal(String(m.read(STATUS)), deb("a"));
});

t.test("every SWIMA record is XML that means what its source did", needs("xmllint"), async (t) => {
  const vendor = '<v:x\txmlns:v="urn:v"\ta=">\t\u0085"><!--\t--><?pi\tx?>\t<![CDATA[<\t]]>\u0338</v:x>';
  const m = machine(t, {
    [STATUS]: deb("a", { Description: "\uffff", Homepage: "http://a.example/#a#b" }),
    "root/opt/a/swidtag/a.swidtag": Buffer.from(`\ufeff${swid("a", vendor)}`, "utf16le"),
  });
  const { bytes } = await m.scan({ format: "swima", strict: true });
  const report = new Report();
  const [{ records }] = readSwimaMessage({ file: "m", bytes }, report).attributes;
  t.strictSame([records.length, report.findings], [2, []]);
  const textOf = (input) =>
    m.run(["xmllint", "--xpath", 'concat(//*[@a]/@a, "|", //*[@a])', "-"], { input }).stdout;
  t.strictSame(
    records.map(({ record }) => textOf(record)),
    ["|\n", textOf(swid("a", vendor))],
  );
});

t.test("SWIMA's bytes are those of the diagrams in RFC 5792 and RFC 8412", async (t) => {
  const entry = {
    recordId: 0x8000_0001,
    sourceId: 0xfe,
    softwareId: "r__e\u0301",
    locator: "file:///a",
    record: "<a/>",
  };
  const event = { eid: 0xffff_fffd, timestamp: "2026-01-02T03:04:05Z", action: "deletion" };
  const common = { messageId: 0x0102_0304, requestId: 0xa0b0_c0d0, epoch: 0xf1f2_f3f4, lastEid: 0xffff_fffe };
  const message = "01 000000 01020304"; // version, reserved, message identifier
  const head = "00 000001 a0b0c0d0 f1f2f3f4 fffffffe"; // flags, count, request id, epoch, last EID: 16 bytes
  const when = "fffffffd 323032362d30312d30325430333a30343a30355a"; // EID, timestamp: 24 bytes
  const ids = "80000001 000000 00 fe"; // record id, PEN, data model, source: 9 bytes, and one for the action
  const texts = "0005 725f5fc3a9 0009 66696c653a2f2f2f61"; // identifier in NFC, locator: 18 bytes
  const record = "00000004 3c612f3e"; // 8 bytes
  const cases = [
    [false, false, `00 000000 0000000e 00000038 ${head} ${ids} 00 ${texts}`], // figures 8 and 9: 12 + 16 + 28
    [true, false, `00 000000 0000000f 00000054 ${head} fffffffe ${when} ${ids} 02 ${texts}`], // 10 and 11: 12 + 20 + 52
    [false, true, `00 000000 00000010 00000040 ${head} ${ids} 00 ${texts} ${record}`], // 12 and 13
    [true, true, `00 000000 00000011 0000005c ${head} fffffffe ${when} ${ids} 02 ${texts} ${record}`], // 14 and 15
  ];
  for (const [events, full, attribute] of cases) {
    const bytes = Buffer.from((message + attribute).replaceAll(" ", ""), "hex");
    const entries = [{ ...entry, event: events ? event : undefined }];
    t.strictSame(writeSwimaMessage({ ...common, events, full, entries }), bytes);
    const read = {
      ...entry,
      softwareId: "r__é",
      record: full ? entry.record : undefined,
      ...(events && event),
    };
    const report = new Report();
    t.hasStrict(readSwimaMessage({ file: "m", bytes }, report).attributes, [
      { epoch: common.epoch, lastEid: common.lastEid, [events ? "events" : "records"]: [read] },
    ]);
    t.strictSame(report.findings, []);
    const raisedCount = Buffer.from(bytes).fill(0xff, 21, 24);
    for (const bad of [bytes.subarray(0, -1), raisedCount]) {
      t.throws(() => readSwimaMessage({ file: "m", bytes: bad }, report), { code: "wrong-length" });
    }
  }
});

t.test("locators are whole file: URIs, and text is Network Unicode", async (t) => {
  const paths = {
    "/opt/a b/50%#?\\\n": "file:///opt/a%20b/50%25%23%3F%5C%0A",
    "/opt/e\u0301": "file:///opt/%C3%A9",
    "C:\\Program Files\\TurnipTwaddler": "file:///C:/Program%20Files/TurnipTwaddler",
    "\\\\host.example.com\\Share\\a b": "file://host.example.com/Share/a%20b",
    "\\\\?\\D:\\x": "file:///D:/x",
    "%programdata%\\x": undefined,
  };
  for (const [path, uri] of Object.entries(paths)) t.equal(fileLocator(path), uri);
  t.equal(fileLocator(Buffer.from("/caf\xe9", "latin1")), "file:///caf%E9");
  t.equal(networkIdentifier("a\0\u001b\u0085\ufeff"), "a%00%1B%C2%85%EF%BB%BF");
  t.equal(networkXml('<a\nb="\u0085e\u0301"/>'), '<a\r\nb="&#133;é"/>');
});

t.test("the command writes each format, and corimkit reads it", async (t) => {
  const m = machine(t, { [STATUS]: deb("a", { Description: "\u001b[2J <&>" }) + deb("../b__c") });
  const scan = (flags) => m.corimkit(`inventory scan --state state --root root ${flags}`);
  const { records, epoch } = JSON.parse(scan("--json").stdout);
  t.equal(records[1].softwareId, "pkg:npm/corimkit__dpkg/..%2Fb%5F_c/1.0/amd64");

  scan("--format coswid -o tags");
  t.strictSame(fs.readdirSync(m.path("tags")), ["1-a.cbor", "2-.._b__c.cbor"]);
  t.match(m.corimkit("coswid validate -d tags --strict"), { status: 0, stdout: /valid.*\n.*valid/ });
  m.write("all.uswid", scan("--format coswid").bytes);
  m.write("m.swima", scan(`--format swima --request-id 7 --software-id ${records[0].softwareId}`).bytes);
  const [tags, swima] = JSON.parse(m.corimkit("inspect all.uswid m.swima --json").stdout).results;
  t.match(tags.tags, [
    { template: { "software-name": "a", "software-version": "1.0", evidence: Object } },
    {},
  ]);
  t.match(swima.message.attributes, [{ type: 16, requestId: 7, epoch, records: { length: 1 } }]);

  const statement = JSON.parse(scan("--format sacm").stdout)["sacm-statement"];
  const [endpoint, software] = statement["content-element"];
  t.match(statement["statement-metadata"], { "publish-timestamp": Number, "statement-type": "observation" });
  t.match(software["software-instance"], { "software-title": "a", "software-version": "1.0" });
  t.strictSame(Object.values(software["content-metadata"].relationships), [
    endpoint["content-metadata"]["content-label"],
  ]);

  m.write(STATUS, deb("../b__c"));
  await m.scan();
  const { event } = JSON.parse(m.corimkit("inventory events --state state --format sacm").stdout)[
    "sacm-statement"
  ];
  t.match(event[0]["event-attributes"]["content-element"], [
    { "content-metadata": { "event-component": "past-state" } },
  ]);
  t.equal(m.corimkit("inventory events --state state --since x").status, 2);
});
