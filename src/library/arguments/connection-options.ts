// Checks for the options of the functions that use the network.
import type { ConnectionOptions } from "../../provisioning/connection.js";
import type { ProxyOptions } from "../../provisioning/proxy.js";
import { type ArgumentKind, isRecord } from "./call.js";
import { file, key } from "./inputs.js";
import { amount, flag, listOf, type OptionRows, optionsOf, text } from "./values.js";

export const url: ArgumentKind = (value, site) => (value instanceof URL ? value.href : text(value, site));

const proxies = optionsOf<ProxyOptions>({ https: url, http: url, noProxy: text });

export const connectionRows: OptionRows<ConnectionOptions> = {
  caCerts: listOf(file),
  insecure: flag,
  clientCert: file,
  clientKey: key,
  proxy: (value, site) => (isRecord(value) ? proxies : url)(value, site),
  timeout: amount,
};
