// The rows of the options that every function takes which uses the network.
import type { ConnectionOptions } from "../../provisioning/connection.js";
import type { ProxyOptions } from "../../provisioning/proxy.js";
import { isRecord, type Kind } from "./call.js";
import { file, key } from "./inputs.js";
import { amount, flag, listOf, optionsOf, type Rows, text } from "./values.js";

export const url: Kind = (value, site) => (value instanceof URL ? value.href : text(value, site));

const proxies = optionsOf<ProxyOptions>({ https: url, http: url, noProxy: text });

export const connectionRows: Rows<ConnectionOptions> = {
  caCerts: listOf(file),
  insecure: flag,
  clientCert: file,
  clientKey: key,
  proxy: (value, site) => (isRecord(value) ? proxies : url)(value, site),
  timeout: amount,
};
