import { createHash } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromiumPath, launchBrowser } from "../browser.js";
import { command } from "../paths.js";
import { outputOf } from "./timing.js";
import { workloadsOf } from "./workloads.js";

/**
 * In milliseconds. `open` ends when all rows can be searched, and `search` when the answer is painted.
 * `stall` is the longest time during either for which the page could not have answered a key.
 * @typedef {{ open: number, search: number, stall: number }} BrowserTimes
 */

/**
 * Writes the report on a signed CoRIM, and searches it for the digest of its last measurement.
 * @param {string} parent folder
 * @param {number} count of measurements
 * @returns {Promise<(BrowserTimes & { megabytes: number }) | undefined>} medians of five; nothing without Chromium
 */
export async function reportInBrowser(parent, count) {
  if (!existsSync(chromiumPath)) return undefined;
  const folder = join(parent, "report");
  workloadsOf(folder, count, undefined);
  /** @param {string} name */
  const path = (name) => join(folder, String(count), name);
  const file = path("report.html");
  outputOf([
    process.execPath,
    command,
    "report",
    path("signed-corim.cbor"),
    "-k",
    path("public.jwk"),
    "-o",
    file,
  ]);

  const browser = await launchBrowser();
  try {
    /** @type {BrowserTimes[]} */
    const rounds = [];
    while (rounds.length < 5) rounds.push(await openAndSearch(await browser.newPage(), file, count));
    /** @param {keyof BrowserTimes} name */
    const median = (name) => rounds.map((round) => round[name]).sort((a, b) => a - b)[2] ?? 0;
    return {
      open: median("open"),
      search: median("search"),
      stall: median("stall"),
      megabytes: statSync(file).size / 1e6,
    };
  } finally {
    await browser.close();
  }
}

/**
 * @param {import("playwright-core").Page} page
 * @param {string} file
 * @param {number} count
 * @returns {Promise<BrowserTimes>}
 */
async function openAndSearch(page, file, count) {
  const [status, all] = [page.locator("#values .status"), `${count.toLocaleString("en")} rows`];
  const digest = createHash("sha256")
    .update(`${count / 10 - 1}/9`)
    .digest("hex");
  const painted = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));

  const start = performance.now();
  await page.goto(pathToFileURL(file).href);
  await status.filter({ hasText: all }).waitFor();
  const opened = performance.now();
  await page.fill("#values-search", digest);
  await painted();
  const answered = performance.now();

  const found = await page.locator("#values tbody tr").allTextContents();
  if (found.length !== 1 || !found[0]?.includes(digest))
    throw new Error("the report's search gave a wrong answer");
  const stall = await page.evaluate(longestTask);
  await page.close();
  return { open: opened - start, search: answered - opened, stall };
}

/**
 * Runs in the page. The browser records no task below 50 ms, so that is the least that can be said.
 * @returns {number}
 */
function longestTask() {
  const observer = new PerformanceObserver(() => {});
  observer.observe({ type: "longtask", buffered: true });
  return observer.takeRecords().reduce((longest, { duration }) => Math.max(longest, duration), 50);
}
