import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { outputOf } from "./timing.js";

/**
 * Makes a CoMID of SHA-256 measurements.
 * @param {string} folder
 * @param {string} id of the tag, and the name of its file
 * @param {{ count: number, keyed: boolean, changed: (index: number) => boolean }} shape
 *   Keyed measurements are ten to an environment; the others are all in one, and have only an SVN to pair by.
 * @returns {string} the file
 */
function comidIn(folder, id, { count, keyed, changed }) {
  const size = keyed ? 10 : count;
  const triples = Array.from({ length: count / size }, (_, model) => ({
    environment: { class: { vendor: "Example Ltd.", model: `Gizmo ${model}` } },
    measurements: Array.from({ length: size }, (_, key) => {
      const index = model * size + key;
      const digests = [
        `sha-256;${createHash("sha256")
          .update(`${index}/${changed(index)}`)
          .digest("base64")}`,
      ];
      return keyed ? { key, value: { digests } } : { value: { svn: index % 1000, digests } };
    }),
  }));
  const template = join(folder, `${id}.json`);
  writeFileSync(
    template,
    JSON.stringify({ "tag-identity": { id }, triples: { "reference-values": triples } }),
  );
  outputOf([process.execPath, command, "comid", "create", "-t", template, "-o", folder]);
  return join(folder, `${id}.cbor`);
}

/**
 * `diff` has one digest in a hundred changed. In `bestMatch`, all are, and no measurement has a key.
 * @param {string} parent folder
 * @param {number} count of measurements
 * @returns {Record<"diff" | "bestMatch" | "export", import("./workloads.js").Workload>}
 */
export function auditWorkloads(parent, count) {
  const folder = join(parent, `audit-${count}`);
  mkdirSync(folder, { recursive: true });
  /**
   * @param {boolean} keyed
   * @param {number} every
   * @returns {import("./workloads.js").Workload & { old: string }}
   */
  const diffOf = (keyed, every) => {
    const old = comidIn(folder, `old-${keyed}`, { count, keyed, changed: () => false });
    const next = comidIn(folder, `new-${keyed}`, { count, keyed, changed: (index) => index % every === 0 });
    // The runner takes any exit status but 0 for a failure, and differences give 1.
    const ours = ["sh", "-c", '"$@"; [ $? = 1 ]', "sh", process.execPath, command, "diff", old, next];
    const changes = outputOf(["sh", "-c", '"$@" 2>/dev/null', "sh", ...ours]).match(/^changed /gm)?.length;
    if (changes !== count / every) throw new Error(`diff found ${changes} of ${count / every} changes`);
    return { ours, answer: outputOf, old };
  };
  const diff = diffOf(true, 100);
  const ours = [process.execPath, command, "export", diff.old, "--format", "csv"];
  return { diff, bestMatch: diffOf(false, 1), export: { ours, answer: outputOf } };
}
