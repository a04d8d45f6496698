import puppeteer from "puppeteer-core";

/** Debian's, unless FIREFOX names another. */
export const firefoxPath = process.env.FIREFOX ?? "/usr/bin/firefox-esr";

/** Puppeteer's own profile already switches off updates, telemetry and safe browsing. */
const offline = {
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "dom.push.connection.enabled": false,
  "app.normandy.enabled": false,
  "browser.region.network.url": "",
  "extensions.systemAddon.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "services.settings.server": "data:,",
};

/**
 * A browser for local files, driven through WebDriver BiDi, which looks up no host.
 * @returns {Promise<import("puppeteer-core").Browser>}
 */
export function launchFirefox() {
  return puppeteer.launch({
    browser: "firefox",
    executablePath: firefoxPath,
    extraPrefsFirefox: offline,
    timeout: 120_000,
    // Without this, a release build ignores the preference for its settings server.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
  });
}
