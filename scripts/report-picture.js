// Makes docs/report.png from the report that the demo wrote: `npm start -- DIR && node scripts/report-picture.js`.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchBrowser } from "./browser.js";
import { root } from "./paths.js";

const report = join(root, "out/demo/report.html");
if (!existsSync(report)) throw new Error("there is no out/demo/report.html; run npm start first");

const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, colorScheme: "light" });
  await page.goto(pathToFileURL(report).href);
  const last = await page.locator("#values tbody tr").nth(1).boundingBox();
  const clip = { x: 0, y: 0, width: 1200, height: last ? last.y + last.height : 800 };
  await page.screenshot({ path: join(root, "docs/report.png"), fullPage: true, clip });
} finally {
  await browser.close();
}
