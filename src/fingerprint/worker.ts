// The entry of a hashing thread. scripts/build.js bundles it alone, as dist/fingerprint-worker.js.
import { parentPort, workerData } from "node:worker_threads";
import { useHost } from "../core/host.js";
import { nodeHost } from "../node/host.js";
import { meterOf, type SharedJob, takeBatch } from "./shared-job.js";

useHost(nodeHost);
parentPort?.once("message", (job: SharedJob) => {
  const meter = meterOf(job, workerData as number);
  for (let batch = takeBatch(job, meter); batch; batch = takeBatch(job, meter)) {
    // JSON is read back faster than a structured clone of many small objects.
    parentPort?.postMessage(JSON.stringify(batch));
  }
});
