import { noFiles } from "../core/files.js";
import type { Host } from "../core/host.js";
import { webCrypto } from "./crypto.js";

export const webHost: Host = { files: noFiles, crypto: webCrypto };
