import { createCipheriv } from "node:crypto";
import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { outputOf } from "./timing.js";

const MiB = 1024 * 1024;

/**
 * The same bytes on every run, which no file system can compress.
 * @returns {(length: number) => Buffer}
 */
export function noise() {
  const stream = createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16));
  return (length) => stream.update(Buffer.alloc(length));
}

/**
 * @param {string} file
 * @param {number} size in MiB
 * @returns {string} the file
 */
export function noiseFile(file, size) {
  const next = noise();
  for (let written = 0; written < size; written++) appendFileSync(file, next(MiB));
  return file;
}

/**
 * @param {string} path
 * @param {string[]} peer
 * @returns {import("./workloads.js").Workload}
 */
function against(path, peer) {
  return {
    ours: [process.execPath, command, "fingerprint", path],
    peer,
    // OpenSSL marks each name with a star, and find does not sort.
    answer: (argv) => outputOf(argv).replaceAll(" *", "  ").split("\n").sort().join("\n"),
  };
}

/**
 * @param {string} parent folder
 * @param {number} size in MiB
 * @returns {import("./workloads.js").Workload}
 */
export function oneFile(parent, size) {
  const file = noiseFile(join(parent, `file-${size}`), size);
  return against(file, ["openssl", "dgst", "-sha256", "-r", file]);
}

/**
 * Files of log-normal sizes, with a median of 5 kB and a mean of 16 kB, a hundred to a folder.
 * @param {string} parent folder
 * @param {number} count
 * @returns {import("./workloads.js").Workload}
 */
export function tree(parent, count) {
  const [root, next] = [join(parent, `tree-${count}`), noise()];
  const uniform = () => (next(4).readUInt32BE() + 1) / 2 ** 32;
  const sigma = Math.sqrt(2 * Math.log(16 / 5));
  for (let index = 0; index < count; index++) {
    const folder = join(root, `folder-${Math.floor(index / 100)}`);
    const normal = Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `file-${index}`), next(Math.round(5000 * Math.exp(sigma * normal))));
  }
  return against(root, ["sh", "-c", 'find "$0" -type f -print0 | xargs -0 openssl dgst -sha256 -r', root]);
}
