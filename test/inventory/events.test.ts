import { createHash } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import t from "tap";
import { lockFolder } from "../../src/inventory/state/lock.js";
import { deb, machine, STATUS, swid } from "../support/machine.js";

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
  t.strictSame(await m.changes(), all);
  t.strictSame(await m.changes({ since: 5 }), all.slice(4), "the Earliest EID is included");
  t.strictSame(await m.changes({ since: 99 }), []);
  t.strictSame(await m.changes({ softwareIds: [first.records[1].softwareId] }), [all[1]]);
  t.match(Buffer.from((await m.events({ since: 6, format: "swima" })).bytes).toString(), 'name="e"');
  await t.rejects(m.events({ epoch: first.epoch - 1 }), { code: "epoch-changed" });
  await t.rejects(m.events({ since: 2 ** 32 }), { code: "usage" });
  await t.rejects(m.scan({ root: m.dir }), { code: "output-conflict" });
  t.strictSame(await m.changes(), all);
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

t.test("the state", async (t) => {
  const m = machine(t, { [STATUS]: deb("a") });
  await t.rejects(m.events(), { code: "file-missing" });
  t.notOk(fs.existsSync(m.path("state")), "events makes nothing");
  fs.mkdirSync(m.path("state"), { mode: 0o755 });
  const first = await m.scan();
  t.strictSame(
    ["state", "state/state.json"].map((name) => fs.statSync(m.path(name)).mode & 0o777),
    [0o700, 0o600],
  );
  const stored = JSON.parse(m.read("state/state.json"));

  m.write("state/state.json", { ...stored, version: 2 });
  await m.refuses("format-version", "state/state.json");

  const state = { ...stored.state, lastEid: 0xffff_fffe };
  m.write("state/state.json", { ...stored, state });
  await t.rejects(m.events(), { code: "state-damaged" });
  t.strictSame(fs.readdirSync(m.path("state")), ["state.json"]);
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
  t.strictSame(await m.changes(), ["1 creation #3 c 1.0"]);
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
  t.strictSame(fs.readdirSync(m.path("state")), ["state.json"]);
});
