import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromiumPath, launchBrowser } from "../browser.js";
import { command } from "../paths.js";
import { outputOf } from "./timing.js";
import { workloadsOf } from "./workloads.js";

/**
 * Gives the inspector a large CoMID, and waits until all its rows can be searched.
 * @param {string} parent folder
 * @param {number} count of measurements
 * @returns {Promise<number | undefined>} milliseconds, the median of three; nothing without Chromium
 */
export async function comidInViewer(parent, count) {
  if (!existsSync(chromiumPath)) return undefined;
  const folder = join(parent, "viewer");
  workloadsOf(folder, count, undefined);
  const file = join(folder, "inspector.html");
  outputOf([process.execPath, command, "viewer", "-o", file]);
  const browser = await launchBrowser();
  try {
    const times = [];
    while (times.length < 3) {
      const page = await browser.newPage();
      await page.goto(pathToFileURL(file).href);
      const start = performance.now();
      await page.setInputFiles("#give-manifest", join(folder, String(count), "comid.cbor"));
      const rows = page.locator("#values .status", { hasText: `${count.toLocaleString("en")} rows` });
      await rows.waitFor({ timeout: 120_000 });
      times.push(performance.now() - start);
      await page.close();
    }
    return times.sort((a, b) => a - b)[1];
  } finally {
    await browser.close();
  }
}
