import type { ProxyOptions } from "../provisioning/proxy.js";

/** As in curl, `https_proxy` wins over `HTTPS_PROXY`. */
export function proxyVariables(): ProxyOptions {
  const [https, http, noProxy] = ["https_proxy", "http_proxy", "no_proxy"].map(
    (name) => process.env[name] || process.env[name.toUpperCase()],
  );
  return { https, http, noProxy };
}
