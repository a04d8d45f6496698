import { createHash } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import t from "tap";
import { inspectSwima } from "../../src/audit/inspect/inspect-swima.js";
import { Report } from "../../src/core/report.js";
import { fileLocator, networkIdentifier, networkXml } from "../../src/formats/swima/text.js";
import { writeSwimaMessage } from "../../src/formats/swima/write.js";
import { inventoryEvents } from "../../src/inventory/events.js";
import { scanInventory } from "../../src/inventory/scan.js";
import { lockFolder } from "../../src/inventory/state/lock.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { ndbOf } from "../support/rpm.js";

const STATUS = "root/var/lib/dpkg/status";

const deb = (name, fields = {}) =>
  `${Object.entries({
    Package: name,
    Status: "install ok installed",
    Maintainer: "ACME <packages@acme.example>",
    Homepage: "https://acme.example/",
    Architecture: "amd64",
    Version: "1.0",
    Description: "a package\n and more of it",
    ...fields,
  })
    .map(([key, value]) => `${key}: ${value}\n`)
    .join("")}\n`;

const swid = (id, inner = "") =>
  `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" name="${id}" tagId="${id}-1" version="1">
<Entity name="ACME" regid="acme.example" role="tagCreator softwareCreator"/>${inner}</SoftwareIdentity>`;

/** A root and a state folder, with the library's two functions aimed at them. */
function machine(t, files = {}) {
  const space = workspace(t, files);
  const [root, state] = [space.path("root"), space.path("state")];
  fs.mkdirSync(root, { recursive: true });
  const scan = (options = {}) => scanInventory(state, { root, ...options });
  const events = (options = {}) => inventoryEvents(state, options);
  return {
    ...space,
    scan,
    events,
    listed: async (options) =>
      (await scan(options)).records
        .map(({ name, version, architecture }) => `${name} ${version} ${architecture}`)
        .sort(),
    changes: async (options) =>
      (await events(options)).events.map((e) => `${e.eid} ${e.action} #${e.recordId} ${e.name} ${e.version}`),
    /** The scan must fail at `file`, and leave the state alone. */
    async refuses(code, file, message) {
      const before = space.read("state/state.json");
      const { findings } = await scan().catch((error) => error);
      const error = findings.find(({ severity }) => severity === "error");
      t.same([error?.code, error?.file], [code, space.path(file)], message);
      t.ok(before.equals(space.read("state/state.json")), "the state stays");
      return error;
    },
  };
}

function dpkgQuery(space, admin) {
  const format = `\${db:Status-Status} \${Package} \${Version} \${Architecture}\n`;
  const { stdout } = space.prepare(["dpkg-query", `--admindir=${admin}`, "-W", "-f", format]);
  return Array.from(stdout.matchAll(/^(?:installed|triggers-\w+) (.*)$/gm), ([, line]) => line).sort();
}

t.test("dpkg: the same installed packages as dpkg-query", needs("dpkg-query"), async (t) => {
  const same = { "Multi-Arch": "Same" };
  const status = [
    deb("held", { Status: "hold ok installed", Version: "2:1.0~rc1-3" }),
    deb("leaving", { Status: "deinstall ok installed", Version: "0:1.0" }),
    deb("removed", { Status: "deinstall ok config-files" }),
    deb("half", { Status: "install reinstreq half-installed" }),
    deb("unpacked", { Status: "install ok unpacked" }),
    deb("pending", { Status: "install ok triggers-pending", "Triggers-Pending": "ldconfig" }),
    deb("waiting", { Status: "install ok triggers-awaited", "Triggers-Awaited": "pending" }),
    "Package: purged\nStatus: purge ok not-installed\nArchitecture: amd64\n\n",
    deb("libz", same),
    deb("libz", { ...same, Architecture: "i386" }),
    deb("old", { Maintainer: "Andr\xe9" }),
    deb("new", { Maintainer: "Andr\xc3\xa9" }),
    deb("upgraded"),
    deb("crossgraded"),
    deb("padded", { Version: "01:1.0" }),
  ];
  const m = machine(t, {
    [STATUS]: Buffer.from(status.join(""), "latin1"),
    "root/var/lib/dpkg/updates/0000": deb("upgraded", { Version: "1.5" }),
    "root/var/lib/dpkg/updates/0001": deb("upgraded", { Version: "2.0" }),
    "root/var/lib/dpkg/updates/0002": deb("crossgraded", { Architecture: "arm64" }),
    "root/var/lib/dpkg/updates/0003": deb("libz", { ...same, Architecture: "armhf" }),
    "root/var/lib/dpkg/updates/tmp.i": "#padding",
    "root/var/lib/dpkg/info/held.list": "/.\n/opt/A B/bin\n/opt/A B/bin/held\n",
  });
  const { records, findings } = await m.scan();
  t.equal(records.length, 12);
  t.same(await m.listed(), dpkgQuery(m, m.path("root/var/lib/dpkg")));
  t.same(
    records.filter(({ supplier }) => supplier === "André").map(({ name }) => name),
    ["old", "new"],
  );
  t.equal(records[0].locator, "file:///opt/A%20B/bin");
  t.match(findings, [{ message: /"half" is half-installed/ }, { message: /"unpacked" is unpacked/ }]);

  const host = machine(t, { [STATUS]: fs.readFileSync("/var/lib/dpkg/status") });
  t.same(await host.listed(), dpkgQuery(host, host.path("root/var/lib/dpkg")), "on this machine's database");
});

t.test("distroless images, apk, and copies that an editor has saved", async (t) => {
  const apk =
    "C:Q1abc=\nP:musl\nV:1.2.5-r0\nA:x86_64\nF:lib\nR:libc.so\nF:sbin\nR:ldconfig\n\nP:zlib\nV:1.3-r1\nA:x86_64\n\n";
  const m = machine(t, {
    "root/var/lib/dpkg/status.d/base": "Package: base-files\nVersion: 12.4\nArchitecture: amd64",
    "root/var/lib/dpkg/status.d/base.md5sums": "d41d8cd9  etc/issue\n",
    "root/lib/apk/db/installed": apk,
  });
  const expected = ["base-files 12.4 amd64", "musl 1.2.5-r0 x86_64", "zlib 1.3-r1 x86_64"];
  t.same(await m.listed(), expected);
  t.match((await m.scan()).records[1], { source: "apk", sourceId: 3, locator: "file:///sbin" });
  for (const encoding of ["utf8", "utf16le"]) {
    m.write("root/lib/apk/db/installed", Buffer.from(`\ufeff${apk.replaceAll("\n", "\r\n")}`, encoding));
    t.same([await m.listed(), await m.changes()], [expected, []], encoding);
  }
  m.write("root/lib/apk/db/installed", apk.replace("V:1.3-r1\n", ""));
  t.equal((await m.refuses("database-damaged", "root/lib/apk/db/installed")).line, 10);
});

t.test(
  "rpm: the same packages as rpm -qa, in each form",
  needs("rpm", "rpmbuild", "sqlite3", "perl"),
  async (t) => {
    const parts = Array.from(
      { length: 12 },
      (_, n) =>
        `%package p${n}\nSummary: s\n%description p${n}\n${"long ".repeat(n * n * 20)}\n%files p${n}\n`,
    );
    const m = machine(t, {
      "g.spec": `Name: gizmo\nEpoch: 2\nVersion: 1.4\nRelease: 3\nSummary: s\nLicense: MIT\nBuildArch: noarch\n%description\nd\n%files\n${parts.join("")}`,
    });
    const folder = m.path("root/usr/lib/sysimage/rpm");
    const sqlite = "root/usr/lib/sysimage/rpm/rpmdb.sqlite";
    const query = (path) =>
      m
        .prepare(["rpm", "--dbpath", path, "-qa", "--qf", "%{NAME} %{EVR} %{ARCH}\n"])
        .stdout.trim()
        .split("\n")
        .sort();
    const sql = (...commands) => m.prepare(["sqlite3", m.path(sqlite), ...commands]).stdout;
    m.prepare(["rpmbuild", "-bb", "--define", `_topdir ${m.dir}`, "g.spec"]);
    const packages = fs.readdirSync(m.path("RPMS/noarch")).map((name) => `RPMS/noarch/${name}`);
    m.prepare(["rpm", "--dbpath", folder, "-i", "--justdb", "--nodeps", ...packages]);
    const expected = query(folder);
    t.equal(expected.length, 13);
    fs.mkdirSync(m.path("root/var/lib"), { recursive: true });
    fs.symlinkSync("/usr/lib/sysimage/rpm", m.path("root/var/lib/rpm"));
    t.same(await m.listed(), expected, "SQLite, at both paths");
    const plain = machine(t);
    m.prepare([
      "rpm",
      "--root",
      plain.path("root"),
      "--dbpath",
      "/root/.rpmdb",
      "-i",
      "--justdb",
      "--nodeps",
      ...packages,
    ]);
    t.same(await plain.listed(), expected, "where Debian's rpm --root puts it");
    const hex = sql("select hex(blob) from Packages");
    const original = m.read(sqlite);

    const berkeley = machine(t);
    fs.mkdirSync(berkeley.path("root/var/lib/rpm"), { recursive: true });
    const store = `tie %h, "DB_File", $ARGV[0] or die; $h{pack "L", 0} = pack "L", 13; chomp, $h{pack "L", $.} = pack "H*", $_ while <STDIN>`;
    berkeley.run(["perl", "-MDB_File", "-e", store, "root/var/lib/rpm/Packages"], { input: hex });
    t.same(await berkeley.listed(), expected, "Berkeley DB");

    const ndb = machine(t, {
      "root/var/lib/rpm/Packages.db": ndbOf(
        hex
          .trim()
          .split("\n")
          .map((line) => Buffer.from(line, "hex")),
      ),
    });
    t.same(await ndb.listed(), expected, "ndb");

    for (const [space, file] of [
      [m, sqlite],
      [berkeley, "root/var/lib/rpm/Packages"],
      [ndb, "root/var/lib/rpm/Packages.db"],
    ]) {
      const whole = space.read(file);
      const altered = Buffer.from(whole.toString("latin1").replaceAll("long long", "long lung"), "latin1");
      for (const bytes of [whole.subarray(0, 0), whole.subarray(0, 50), whole.subarray(0, -4096), altered]) {
        space.write(file, bytes);
        await space.refuses("database-damaged", file, `${file}, ${bytes.length} bytes`);
      }
      space.write(file, whole);
    }

    sql(
      ".dbconfig no_ckpt_on_close on",
      "delete from Packages where hnum = 1",
      "delete from Packages where hnum = 2",
    );
    t.ok(original.equals(m.read(sqlite)), "the deletions are only in the log");
    const log = m.read(`${sqlite}-wal`);
    fs.cpSync(folder, m.path("copy"), { recursive: true });
    m.write(`${sqlite}-wal`, log.subarray(0, -1));
    t.equal((await m.listed()).length, 12, "a transaction without its commit does not count");
    m.write(`${sqlite}-wal`, log);
    t.same(await m.listed(), query(m.path("copy")));
    t.equal((await m.changes()).length, 2);
  },
);

t.test("installed tags", async (t) => {
  const windows = '<Payload><Directory root="C:\\Program Files" name="Turnip Twaddler"/></Payload>';
  const m = machine(t, {
    "root/opt/Café 1/swidtag/a.swidtag": swid("a"),
    "root/opt/second/swidtag/a.swidtag": swid("a"),
    "root/usr/lib/swidtag/acme.example/b.swidtag": swid("b", windows),
    "root/usr/lib/swidtag/junk.swidtag": "<SoftwareIdentity",
    "root/data/tags/c.xml": swid("c"),
  });
  m.write("d.json", {
    "tag-id": "31fb5abf-023e-4992-aa4e-95f9c1503bfa",
    "software-name": "d",
    "software-version": "1",
    entity: [{ "entity-name": "ACME", "reg-id": "https://acme.example", role: "tagCreator" }],
  });
  m.corimkit("coswid create -t d.json -o root/var/lib/swidtag");
  fs.mkdirSync(m.path("root/etc/swid/swidtags.d"), { recursive: true });
  fs.symlinkSync("/usr/lib/swidtag/acme.example", m.path("root/etc/swid/swidtags.d/acme"));
  const { records, findings, bytes } = await m.scan({ tagDirs: ["/data/tags"], format: "swima" });
  t.same(
    records.map(({ softwareId, locator }) => [softwareId, locator]),
    [
      ["acme.example__c-1", "file:///data/tags"],
      ["acme.example__a-1", "file:///opt/Caf%C3%A9%201"],
      ["acme.example__a-1", "file:///opt/second"],
      ["acme.example__b-1", "file:///C:/Program%20Files/Turnip%20Twaddler"],
      ["https://acme.example__urn:uuid:31fb5abf-023e-4992-aa4e-95f9c1503bfa", undefined],
    ],
  );
  t.match(findings[0], { severity: "warning", file: /junk/, line: 1 });
  t.match(Buffer.from(bytes).toString(), 'tagId="urn:uuid:31fb5abf-');

  fs.rmSync(m.path("root/opt/Café 1"), { recursive: true });
  m.write("root/opt/second/swidtag/a.swidtag", `${swid("a")}\n`);
  await m.scan();
  t.same(await m.changes(), ["1 deletion #2 a 1", "2 alteration #3 a 1"]);
  m.write("root/opt/second/swidtag/a.swidtag", swid("a").slice(0, -9));
  await m.refuses("syntax", "root/opt/second/swidtag/a.swidtag", "a tag that was listed");
});

t.test("no link leads out of the root, and no pipe is opened", needs("mkfifo"), async (t) => {
  const m = machine(t, { "outside/status": deb("outside"), "root/outside/status": deb("inside") });
  fs.mkdirSync(m.path("root/var/lib/dpkg"), { recursive: true });
  for (const target of ["/outside/status", "../../../../outside/status"]) {
    fs.symlinkSync(target, m.path(STATUS));
    t.same(await m.listed(), ["inside 1.0 amd64"]);
    fs.rmSync(m.path(STATUS));
  }
  for (const [target, code] of [
    [m.path("outside/status"), "file-missing"],
    ["status", "file-unreadable"],
  ]) {
    fs.symlinkSync(target, m.path(STATUS));
    await m.refuses(code, STATUS);
    fs.rmSync(m.path(STATUS));
  }
  m.prepare(["mkfifo", STATUS]);
  await m.refuses("file-unreadable", STATUS);
});

t.test("events", async (t) => {
  const m = machine(t, { [STATUS]: deb("a") + deb("b") + deb("c") + deb("d") });
  const first = await m.scan();
  t.match(first, { lastEid: 0, newEpoch: "no-state", findings: [{ code: "epoch-changed" }] });
  t.match(await m.scan(), {
    epoch: first.epoch,
    lastEid: 0,
    records: first.records,
    findings: { length: 0 },
  });
  m.write(STATUS, deb("a", { Version: "2.0" }) + deb("c", { "Installed-Size": 9 }) + deb("d") + deb("e"));
  await m.scan();
  m.write(STATUS, deb("a", { Version: "2.0" }) + deb("c", { "Installed-Size": 9 }) + deb("d"));
  await m.scan();
  const all = [
    "1 deletion #1 a 1.0",
    "2 deletion #2 b 1.0",
    "3 creation #5 a 2.0",
    "4 alteration #3 c 1.0",
    "5 creation #6 e 1.0",
    "6 deletion #6 e 1.0",
  ];
  t.same(await m.changes(), all);
  t.same(await m.changes({ since: 5 }), all.slice(4), "the Earliest EID is included");
  t.same(await m.changes({ since: 99 }), []);
  t.same(await m.changes({ softwareIds: [first.records[1].softwareId] }), [all[1]]);
  t.match(Buffer.from((await m.events({ since: 6, format: "swima" })).bytes).toString(), 'name="e"');
  await t.rejects(m.events({ epoch: first.epoch - 1 }), { code: "epoch-changed" });
  await t.rejects(m.events({ since: 2 ** 32 }), { code: "usage" });
  await t.rejects(m.scan({ root: m.dir }), { code: "output-conflict" });
  t.same(await m.changes(), all);
});

t.test("a source that is damaged or gone is never a mass deletion", async (t) => {
  const stanzas = Array.from({ length: 30 }, (_, n) => deb(`p${n}`));
  const whole = stanzas.join("");
  const m = machine(t, { [STATUS]: whole });
  await m.scan();
  const damage = {
    empty: "",
    "within a line": whole.slice(0, -8),
    "after a line": stanzas.slice(0, 28).join("").slice(0, -1),
    "after an entry": stanzas.slice(0, 15).join(""),
    zeros: whole.replace("p7", "\0\0"),
    "no field": whole.replace("Version: 1.0", "garbage"),
    "no selection": whole.replace("install ok", "instal ok"),
    "no flag": whole.replace("install ok", "install 0k"),
    "two entries": whole + deb("p3", { Version: "2" }),
    "no version": whole.replace("1.0", "1 0"),
    "no state": whole.replace("ok installed", "ok instal"),
    joined: whole.replace("\n\n", "\n"),
  };
  for (const [name, text] of Object.entries(damage)) {
    m.write(STATUS, text);
    await m.refuses("database-damaged", STATUS, name);
  }
  fs.rmSync(m.path("root/var"), { recursive: true });
  await m.refuses("file-missing", STATUS);
  t.match(await m.scan({ gone: ["dpkg"] }), { lastEid: 30, records: { length: 0 } });
  t.match(await m.scan(), { lastEid: 30 });
});

t.test("packages that dpkg has removed or purged are no damage, however many", async (t) => {
  const names = Array.from({ length: 30 }, (_, n) => `p${n}`);
  const status = (count, fields) =>
    names
      .slice(0, count)
      .map((name) => deb(name, fields))
      .join("");
  const list = (name) => `root/var/lib/dpkg/info/${name}.list`;
  const m = machine(t, {
    [STATUS]: status(30),
    ...Object.fromEntries(names.map((name) => [list(name), "/.\n"])),
  });
  await m.scan();
  m.write(STATUS, status(15));
  await m.refuses("database-damaged", STATUS, "their lists of files are still there");
  for (const name of names.slice(15)) fs.rmSync(m.path(list(name)));
  t.equal((await m.scan()).lastEid, 15);
  m.write(STATUS, status(15, { Status: "deinstall ok config-files" }));
  t.equal((await m.scan()).lastEid, 30);
  fs.rmSync(m.path(STATUS));
  t.match((await m.scan()).findings, [{ severity: "warning", file: m.path(STATUS) }]);
});

t.test("a place of tags that is gone is no mass deletion, though other tags remain", async (t) => {
  const tags = (count, path) =>
    Array.from({ length: count }, (_, n) => [`root/${path(n)}.swidtag`, swid(`t${n}`)]);
  const m = machine(
    t,
    Object.fromEntries([
      ...tags(2, (n) => `usr/lib/swidtag/${n}`),
      ...tags(10, (n) => `opt/${n}/swidtag/a`),
      ...tags(2, (n) => `srv/app/swidtag/${n}`),
    ]),
  );
  await m.scan();
  for (const place of ["root/usr/lib/swidtag", "root/opt"]) {
    fs.renameSync(m.path(place), m.path("away"));
    if (place === "root/opt") fs.mkdirSync(m.path(place));
    await m.refuses("file-missing", place);
    fs.renameSync(m.path("away"), m.path(place));
  }
  fs.renameSync(m.path("root/srv/app"), m.path("away"));
  fs.symlinkSync(m.path("away/swidtag/0.swidtag"), m.path("root/usr/lib/swidtag/out.swidtag"));
  t.match(
    await m.scan(),
    { lastEid: 2, findings: [{ code: "left-out", file: /out.swidtag/ }] },
    "one product",
  );
  fs.rmSync(m.path("root/opt"), { recursive: true });
  t.equal((await m.scan({ gone: ["tags"] })).lastEid, 12);
});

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
  const [{ records }] = inspectSwima({ file: "m", bytes }, report).message.attributes;
  t.same([records.length, report.findings], [2, []]);
  const textOf = (input) =>
    m.run(["xmllint", "--xpath", 'concat(//*[@a]/@a, "|", //*[@a])', "-"], { input }).stdout;
  t.same(
    records.map(({ record }) => textOf(record)),
    ["|\n", textOf(swid("a", vendor))],
  );
});

t.test("the state", async (t) => {
  const m = machine(t, { [STATUS]: deb("a") });
  await t.rejects(m.events(), { code: "file-missing" });
  t.notOk(fs.existsSync(m.path("state")), "events makes nothing");
  fs.mkdirSync(m.path("state"), { mode: 0o755 });
  const first = await m.scan();
  t.same(
    ["state", "state/state.json"].map((name) => fs.statSync(m.path(name)).mode & 0o777),
    [0o700, 0o600],
  );
  const stored = JSON.parse(m.read("state/state.json"));

  m.write("state/state.json", { ...stored, version: 2 });
  await m.refuses("format-version", "state/state.json");

  const state = { ...stored.state, lastEid: 0xffff_fffe };
  m.write("state/state.json", { ...stored, state });
  await t.rejects(m.events(), { code: "state-damaged" });
  t.same(fs.readdirSync(m.path("state")), ["state.json"]);
  const second = await m.scan();
  t.match(second, { newEpoch: "damaged-state", findings: [{ code: "epoch-changed", severity: "warning" }] });
  t.not(second.epoch, first.epoch);

  const sha256 = createHash("sha256").update(JSON.stringify(state)).digest("hex");
  m.write("state/state.json", { ...stored, sha256, state });
  m.write(STATUS, deb("a") + deb("b"));
  t.match(await m.scan(), { epoch: first.epoch, lastEid: 0xffff_ffff });
  m.write(STATUS, deb("a") + deb("b") + deb("c"));
  const third = await m.scan();
  t.match(third, { newEpoch: "overflow", findings: [{ code: "epoch-changed" }] });
  t.not(third.epoch, first.epoch);
  t.same(await m.changes(), ["1 creation #3 c 1.0"]);
});

t.test("scans wait for each other, and not for one that was killed", async (t) => {
  const many = (Version) => Array.from({ length: 1500 }, (_, n) => deb(`p${n}`, { Version })).join("");
  const m = machine(t, { [STATUS]: many("1") });
  const { epoch } = await m.scan();
  m.write(STATUS, many("2"));
  const line = "inventory scan --state state --root root";

  const victim = m.startCorimkit(line);
  const ended = once(victim, "exit");
  while (victim.exitCode === null && fs.readdirSync(m.path("state")).length === 1) await sleep(1);
  victim.kill("SIGKILL");
  await ended;
  m.write("state/state.json.tmp", "{");

  const lock = await lockFolder(m.path("state"));
  const before = m.read("state/state.json");
  const scans = [m.corimkitAsync(line), m.corimkitAsync(line)];
  const waiting = m.scan();
  await sleep(400);
  t.ok(before.equals(m.read("state/state.json")), "nothing is written while the lock is held");
  lock.release();
  for (const { stdout } of await Promise.all(scans)) t.match(JSON.parse(stdout), { epoch, lastEid: 3000 });
  t.match(await waiting, { epoch, lastEid: 3000 });
  t.ok((await m.events()).events.every(({ eid }, index) => eid === index + 1));
  t.same(fs.readdirSync(m.path("state")), ["state.json"]);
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
    t.same(writeSwimaMessage({ ...common, events, full, entries }), bytes);
    const read = {
      ...entry,
      softwareId: "r__é",
      record: full ? entry.record : undefined,
      ...(events && event),
    };
    const report = new Report();
    t.has(inspectSwima({ file: "m", bytes }, report).message.attributes, [
      { epoch: common.epoch, lastEid: common.lastEid, [events ? "events" : "records"]: [read] },
    ]);
    t.same(report.findings, []);
    const raisedCount = Buffer.from(bytes).fill(0xff, 21, 24);
    for (const bad of [bytes.subarray(0, -1), raisedCount]) {
      t.throws(() => inspectSwima({ file: "m", bytes: bad }, report), { code: "wrong-length" });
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
  t.same(fs.readdirSync(m.path("tags")), ["1-a.cbor", "2-.._b__c.cbor"]);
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
  t.same(Object.values(software["content-metadata"].relationships), [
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
