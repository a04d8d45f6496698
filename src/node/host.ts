import type { Host } from "../core/host.js";
import { nodeCrypto } from "./crypto.js";
import { nodeFiles } from "./files.js";

export const nodeHost: Host = { files: nodeFiles, crypto: nodeCrypto };
