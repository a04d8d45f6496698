import type { ProxyOptions } from "../provisioning/proxy.js";

/** The name in lower case wins, as for curl. */
export function proxyVariables(): ProxyOptions {
  const [https, http, noProxy] = ["https_proxy", "http_proxy", "no_proxy"].map(
    (name) => process.env[name] || process.env[name.toUpperCase()],
  );
  return { https, http, noProxy };
}
