import { existsSync } from "node:fs";
import { chromium } from "playwright-core";

/** Debian's, unless CHROMIUM names another. */
export const chromiumPath = process.env.CHROMIUM ?? "/usr/bin/chromium";

/**
 * A browser for local files, which can reach no host.
 * @returns {Promise<import("playwright-core").Browser>}
 */
export function launchBrowser() {
  if (!existsSync(chromiumPath))
    throw new Error(`there is no ${chromiumPath}; install chromium, or set CHROMIUM`);
  return chromium.launch({
    executablePath: chromiumPath,
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      // Grey edges make a smaller picture.
      "--disable-lcd-text",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND",
    ],
  });
}
