import * as fs from "node:fs";
import t from "tap";
import { deb, machine, STATUS, swid } from "../support/machine.js";
import { needs } from "../support/needs.js";
import { berkeleyOf, ndbOf } from "../support/rpm.js";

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
  t.strictSame(await m.listed(), dpkgQuery(m, m.path("root/var/lib/dpkg")));
  t.strictSame(
    records.filter(({ supplier }) => supplier === "André").map(({ name }) => name),
    ["old", "new"],
  );
  t.equal(records[0].locator, "file:///opt/A%20B/bin");
  t.match(findings, [{ message: /"half" is half-installed/ }, { message: /"unpacked" is unpacked/ }]);

  const host = machine(t, { [STATUS]: fs.readFileSync("/var/lib/dpkg/status") });
  t.strictSame(
    await host.listed(),
    dpkgQuery(host, host.path("root/var/lib/dpkg")),
    "on this machine's database",
  );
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
  t.strictSame(await m.listed(), expected);
  t.match((await m.scan()).records[1], { source: "apk", sourceId: 3, locator: "file:///sbin" });
  for (const encoding of ["utf8", "utf16le"]) {
    m.write("root/lib/apk/db/installed", Buffer.from(`\ufeff${apk.replaceAll("\n", "\r\n")}`, encoding));
    t.strictSame([await m.listed(), await m.changes()], [expected, []], encoding);
  }
  for (const [form, text] of Object.entries({
    "CR alone": apk.replaceAll("\n", "\r"),
    "spaces at the ends of lines": apk.replace(/(?<=.)$/gm, " "),
    "lines of spaces": ` \n${apk.replaceAll("\n\n", "\n\n \t\n")}`,
  })) {
    m.write("root/lib/apk/db/installed", text);
    t.strictSame([await m.listed(), (await m.scan()).records[1].locator], [expected, "file:///sbin"], form);
  }
  m.write("root/lib/apk/db/installed", apk.replace("V:1.3-r1\n", ""));
  t.equal((await m.refuses("database-damaged", "root/lib/apk/db/installed")).line, 10);
});

t.test("a first scan that finds only an empty database says so", async (t) => {
  const { records, findings } = await machine(t, { [STATUS]: "" }).scan({ strict: true });
  t.strictSame([records, findings.map(({ code }) => code)], [[], ["no-files", "epoch-changed"]]);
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
    t.strictSame(await m.listed(), expected, "SQLite, at both paths");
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
    t.strictSame(await plain.listed(), expected, "where Debian's rpm --root puts it");
    const hex = sql("select hex(blob) from Packages");
    const original = m.read(sqlite);

    const berkeley = machine(t);
    berkeley.write("root/var/lib/rpm/Packages", berkeleyOf(berkeley, hex));
    t.strictSame(await berkeley.listed(), expected, "Berkeley DB");

    const ndb = machine(t, {
      "root/var/lib/rpm/Packages.db": ndbOf(
        hex
          .trim()
          .split("\n")
          .map((line) => Buffer.from(line, "hex")),
      ),
    });
    t.strictSame(await ndb.listed(), expected, "ndb");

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
    t.strictSame(await m.listed(), query(m.path("copy")));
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
  t.strictSame(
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
  t.strictSame(await m.changes(), ["1 deletion #2 a 1", "2 alteration #3 a 1"]);
  m.write("root/opt/second/swidtag/a.swidtag", swid("a").slice(0, -9));
  await m.refuses("syntax", "root/opt/second/swidtag/a.swidtag", "a tag that was listed");
});

t.test("no link leads out of the root, and no pipe is opened", needs("mkfifo"), async (t) => {
  const m = machine(t, { "outside/status": deb("outside"), "root/outside/status": deb("inside") });
  fs.mkdirSync(m.path("root/var/lib/dpkg"), { recursive: true });
  for (const target of ["/outside/status", "../../../../outside/status"]) {
    fs.symlinkSync(target, m.path(STATUS));
    t.strictSame(await m.listed(), ["inside 1.0 amd64"]);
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
