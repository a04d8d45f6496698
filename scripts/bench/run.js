// `npm run bench`. COCLI names cocli 2024 (veraison/cocli at 4eada92), to run it side by side.
// `npm run bench -- fingerprint start` runs only those groups of rows.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { appraisal, keylessAppraisal } from "./appraise.js";
import { auditWorkloads } from "./audit.js";
import { containerRows } from "./containers.js";
import { oneFile, tree } from "./fingerprints.js";
import { forEachRows } from "./for-each.js";
import { dpkgScan } from "./inventory.js";
import { launchRows } from "./launch.js";
import { reportInBrowser } from "./report.js";
import { fasterThanCocli, measure, measureStart, ms, row, within } from "./rows.js";
import { swidConversions } from "./swid.js";
import { comidInViewer } from "./viewer.js";
import { manyTemplates, workloadsOf } from "./workloads.js";
import { yamlTemplates } from "./yaml.js";

const cocli = process.env.COCLI;
const folder = mkdtempSync(join(tmpdir(), "corimkit-bench-"));
const underOneGigabyte = { mostMemory: 1000 };

/** @type {Record<string, () => void | Promise<void>>} */
const groups = {
  tags() {
    const [large, tenth] = [workloadsOf(folder, 100_000, cocli), workloadsOf(folder, 10_000, cocli)];
    measure("comid create, 100,000 measurements", large.create, tenth.create, {
      bar: fasterThanCocli(4, 7),
      mostMemory: 600,
    });
    measure("corim create around it", large.bundle, tenth.bundle, { bar: fasterThanCocli(3.5, 7) });
    measure("comid validate on it", large.validate, tenth.validate, { bar: fasterThanCocli(2, 5) });
    measure("corim display -v on it", large.display, tenth.display, { bar: fasterThanCocli(2.5, 5) });
  },
  templates() {
    const [large, tenth] = [manyTemplates(folder, 1000, cocli), manyTemplates(folder, 100, cocli)];
    const bar = fasterThanCocli(1.5, 3);
    measure("comid create -T, 1,000 templates", large.fresh, tenth.fresh, { bar });
    measure("the same again, over its own output", large.again, tenth.again, { bar });
  },
  fingerprint() {
    measure("fingerprint, one 1 GiB file", oneFile(folder, 1024), oneFile(folder, 102), {
      bar: within(1.1, "openssl"),
      mostMemory: 150,
    });
    measure("fingerprint, 20,000 files", tree(folder, 20_000), tree(folder, 2000), {
      bar: within(1.1, "openssl", 0.67),
    });
  },
  containers: () => containerRows(folder),
  launch: () => launchRows(folder),
  yaml: () => yamlTemplates(folder),
  "for-each": () => forEachRows(folder),
  start() {
    const small = workloadsOf(folder, 10, cocli);
    measureStart("comid create, one small template", small.create, within(2.5, "node -e 0", 1.5), "cocli");
    measureStart("corim verify -k, one small CoRIM", small.verify, within(3.5, "node -e 0", 2), "cocli");
  },
  swid() {
    const [large, tenth] = [swidConversions(folder, 100_000), swidConversions(folder, 10_000)];
    measure("convert 100,000 files, XML to CoSWID", large.toCbor, tenth.toCbor, underOneGigabyte);
    measure("convert them from CoSWID to XML", large.toXml, tenth.toXml, underOneGigabyte);
  },
  inventory() {
    measureStart(
      "inventory scan, 2,000 dpkg packages",
      dpkgScan(folder, 2000),
      within(10, "node -e 0"),
      "dpkg-query",
    );
  },
  audit() {
    const [large, tenth] = [auditWorkloads(folder, 100_000), auditWorkloads(folder, 10_000)];
    measure("diff, 100,000 measurements, 1% changed", large.diff, tenth.diff, { mostMemory: 500 });
    measure("diff, without keys, all changed", large.bestMatch, tenth.bestMatch, { mostMemory: 500 });
    measure("export, 100,000 measurements", large.export, tenth.export, underOneGigabyte);
    measure(
      "appraise, 100,000 measurements",
      appraisal(folder, 100_000),
      appraisal(folder, 10_000),
      underOneGigabyte,
    );
    measure(
      "appraise, without keys",
      keylessAppraisal(folder, 100_000, 10),
      keylessAppraisal(folder, 10_000, 10),
      underOneGigabyte,
    );
  },
  async report() {
    const [large, tenth] = [swidConversions(folder, 200_000), swidConversions(folder, 20_000)];
    measure("report, a CoSWID of 200,000 files", large.report, tenth.report, { mostMemory: 500 });
    const times = await reportInBrowser(folder, 100_000);
    const measured =
      times &&
      `${Math.round(times.megabytes)} MB; opens in ${ms(times.open)}, searches in ${ms(times.search)}`;
    row("report, 100,000 measurements", measured ?? "needs Chromium");
    row("  its longest stall", times ? ms(times.stall) : "", "under 1 s", times && times.stall < 1000);
  },
  async viewer() {
    const time = await comidInViewer(folder, 100_000);
    const holds = time === undefined ? undefined : time < 5000;
    row(
      "inspector, 100,000 measurements",
      time === undefined ? "needs Chromium" : ms(time),
      "within 5 s",
      holds,
    );
  },
};

try {
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(groups);
  const unknown = chosen.find((name) => !Object.hasOwn(groups, name));
  if (unknown) throw new Error(`there is no group "${unknown}"; use ${Object.keys(groups).join(", ")}`);
  console.log(
    `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}; medians of whole processes\n`,
  );
  for (const name of chosen) await groups[name]?.();
  console.log("\nEach peer that ran gave the same answer as corimkit.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
