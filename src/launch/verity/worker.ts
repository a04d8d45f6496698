// The entry of a thread that helps with a hash tree. scripts/build.js bundles it alone, as dist/verity-worker.js.
import { workerData } from "node:worker_threads";
import { fileSource } from "../../fingerprint/file-source.js";
import { type SharedLevel, workOn } from "./shared-level.js";

const shared = workerData as SharedLevel;
workOn(shared, fileSource(shared.descriptor, shared.tree.dataBlocks * shared.tree.dataBlockSize));
