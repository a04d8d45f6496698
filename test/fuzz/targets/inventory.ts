import { deepStrictEqual } from "node:assert";
import { createHash } from "node:crypto";
import { readdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { inspect, inventoryEvents, scanInventory } from "../../../src/index.js";
import { workspace } from "../../support/command.js";
import { berkeleyOf, ndbOf } from "../../support/rpm.js";
import { swidText } from "../../support/swid.js";
import { anyResult } from "../outcome.js";

const STATUS = "var/lib/dpkg/status";
const formats = ["json", "uswid", "swima", "sacm"];
const deb = (name) =>
  `Package: ${name}\nStatus: install ok installed\nMaintainer: ACME <a@acme.example>\nHomepage: https://acme.example/\nArchitecture: amd64\nMulti-Arch: same\nVersion: 1:1.0-2\nDescription: one\n more\n\n`;

function scanned(bytes, { path, format, beside = {} }, space) {
  for (const folder of ["root", "state"]) rmSync(space.path(folder), { recursive: true, force: true });
  for (const [name, content] of Object.entries({ ...beside, [path]: bytes }))
    space.write(`root/${name}`, content);
  return anyResult(() => scanInventory(space.path("state"), { root: space.path("root"), format }));
}

const inEachFormat = (path, content, regions) =>
  formats.map((format) => ({ path, format, bytes: Buffer.from(content), regions }));

/** A state with records and events of each action. */
async function history(scope) {
  const space = workspace(scope, { "root/usr/lib/swidtag/a.swidtag": swidText() });
  for (const status of [deb("a") + deb("b"), deb("a").replace("one", "two") + deb("c")]) {
    space.write(`root/${STATUS}`, status);
    await scanInventory(space.path("state"), { root: space.path("root") });
  }
  return space;
}

function rpmSeeds(scope) {
  const spec = `Name: g\nEpoch: 2\nVersion: 1\nRelease: 3\nSummary: s\nLicense: MIT\nBuildArch: noarch\n%description\n${"long ".repeat(900)}\n%files\n`;
  const space = workspace(scope, { "g.spec": spec });
  space.prepare(["rpmbuild", "-bb", "--define", `_topdir ${space.dir}`, "g.spec"]);
  const file = `RPMS/noarch/${readdirSync(space.path("RPMS/noarch"))[0]}`;
  space.prepare(["rpm", "--dbpath", space.path("db"), "-i", "--justdb", "--nodeps", file]);
  const hex = space.prepare(["sqlite3", "db/rpmdb.sqlite", "select hex(blob) from Packages"]).stdout;
  const table = "create table Packages (hnum integer primary key, blob blob)";
  space.prepare(["sqlite3", "small", `${table}; insert into Packages values (1, x'${hex.trim()}')`]);
  const header = Buffer.from(hex.trim(), "hex");
  const forms = {
    "rpmdb.sqlite": space.read("small"),
    Packages: berkeleyOf(space, hex),
    "Packages.db": ndbOf([header]),
  };
  const logged = ["pragma journal_mode=wal", ".dbconfig no_ckpt_on_close on", "update Packages set hnum = 2"];
  space.prepare(["sqlite3", "small", ...logged]);
  const logs = inEachFormat("var/lib/rpm/rpmdb.sqlite-wal", space.read("small-wal"), [[0, 56]]).map(
    (seed) => ({
      ...seed,
      beside: { "var/lib/rpm/rpmdb.sqlite": space.read("small") },
    }),
  );
  const databases = Object.entries(forms).flatMap(([name, bytes]) => {
    const pages = Array.from({ length: bytes.length >> 12 }, (_, page) => [page << 12, page ? 32 : 128]);
    const index = [bytes.indexOf(header.subarray(0, 32)) - 16, 900];
    return inEachFormat(`var/lib/rpm/${name}`, bytes, [...pages, index, index, [0, bytes.length]]);
  });
  return [...databases, ...logs];
}

export const inventoryTargets = {
  "dpkg and apk databases": {
    syntax: "text",
    seeds: () => [
      ...inEachFormat(STATUS, deb("a") + deb("b")),
      ...inEachFormat(
        "lib/apk/db/installed",
        "C:Q1abc=\nP:musl\nV:1.2-r0\nA:x86_64\nU:https://a.example\nm:A\nF:sbin\nR:l\n\n",
      ),
    ],
    drive: scanned,
  },
  "rpm databases": {
    syntax: "image",
    needs: ["rpm", "rpmbuild", "sqlite3", "perl"],
    seeds: rpmSeeds,
    drive: scanned,
  },
  swima: {
    syntax: "image",
    async seeds(scope) {
      const space = await history(scope);
      const seeds = [];
      for (const idsOnly of [true, false]) {
        const options = { root: space.path("root"), format: "swima", idsOnly };
        for (const list of [scanInventory, inventoryEvents])
          seeds.push(await list(space.path("state"), options));
      }
      return seeds.map(({ bytes }) => ({
        bytes,
        regions: [
          [0, 100],
          [0, bytes.length],
        ],
      }));
    },
    drive: (bytes) => anyResult(() => inspect(bytes)),
  },
  "the inventory state, as saved": {
    syntax: "json",
    async seeds(scope) {
      const space = await history(scope);
      return [{ bytes: space.read("state/state.json"), root: space.path("root") }];
    },
    async drive(bytes, seed, space) {
      const state = dirname(space.write("state/state.json", bytes));
      const accepted = await anyResult(() => inventoryEvents(state, { root: seed.root }));
      const [ours, original] = accepted
        ? [bytes, seed.bytes].map((file) => JSON.parse(Buffer.from(file)).state)
        : [];
      deepStrictEqual(ours, original, "a damaged state is used");
      return accepted;
    },
  },
  "the inventory state, with its checksum made again": {
    syntax: "json",
    async seeds(scope) {
      const space = await history(scope);
      const { state } = JSON.parse(space.read("state/state.json"));
      const bytes = Buffer.from(JSON.stringify({ ...state, root: "ROOT" }));
      return formats.map((format) => ({ bytes, format }));
    },
    drive(bytes, { format }, space) {
      rmSync(space.path("root"), { recursive: true, force: true });
      space.write(`root/${STATUS}`, deb("a") + deb("d"));
      const body = String(bytes).replace("ROOT", space.path("root"));
      const sha256 = createHash("sha256").update(body).digest("hex");
      const file = `{"format":"corimkit-inventory","version":1,"sha256":"${sha256}","state":${body}}`;
      const state = dirname(space.write("state/state.json", file));
      const options = { root: space.path("root"), format };
      return anyResult(
        () => inventoryEvents(state, options),
        () => scanInventory(state, options),
      );
    },
  },
};
