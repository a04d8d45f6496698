import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { outputOf } from "./timing.js";

/**
 * About as long as an entry of a real Debian system, 900 bytes.
 * @param {string} name
 * @param {number} index
 * @returns {string}
 */
function stanza(name, index) {
  return [
    `Package: ${name}`,
    "Status: install ok installed",
    "Priority: optional",
    "Section: libs",
    `Installed-Size: ${100 + index}`,
    "Maintainer: Packaging team <packages@example.org>",
    "Architecture: all",
    "Multi-Arch: foreign",
    `Version: ${index % 7}.${index % 31}-${1 + (index % 3)}`,
    "Depends: libc6 (>= 2.34), libgcc-s1 (>= 3.0), libstdc++6 (>= 11), zlib1g (>= 1:1.2.0)",
    `Description: package number ${index}`,
    ...Array(8).fill(" A line of the long description, as wide as such lines usually are."),
    `Homepage: https://example.org/${name}`,
    "\n",
  ].join("\n");
}

/**
 * A first scan of a dpkg database, in which each package has a list of 50 files. dpkg-query gives the answer.
 * @param {string} parent folder
 * @param {number} count of packages
 * @returns {import("./workloads.js").Workload}
 */
export function dpkgScan(parent, count) {
  const root = join(parent, `dpkg-${count}`);
  const admin = join(root, "var/lib/dpkg");
  const names = Array.from({ length: count }, (_, index) => `package-${index}`);
  mkdirSync(join(admin, "info"), { recursive: true });
  writeFileSync(join(admin, "status"), names.map(stanza).join(""));
  for (const [index, name] of names.entries()) {
    const files = Array.from({ length: 50 }, (_, file) => `/usr/share/${name}/file-${file}\n`);
    writeFileSync(join(admin, `info/${name}.list`), files.join("") + (index % 4 ? "" : `/usr/bin/${name}\n`));
  }
  const scan = ["inventory", "scan", "--root", root, "--state", `${root}-state`];
  /** @type {(json: string) => string[]} */
  const listed = (json) =>
    JSON.parse(json).records.map(
      (/** @type {Record<string, string>} */ { name, version }) => `${name}\t${version}`,
    );
  return {
    ours: [process.execPath, command, ...scan],
    peer: ["dpkg-query", `--admindir=${admin}`, "--show"],
    // Each run starts again, since a later scan has less to read.
    reset: () => rmSync(`${root}-state`, { recursive: true, force: true }),
    answer(argv) {
      const output = outputOf(argv);
      return (argv[0] === "dpkg-query" ? output.trim().split("\n") : listed(output)).sort().join("\n");
    },
  };
}
