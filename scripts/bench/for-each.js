import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { measure, within } from "./rows.js";
import { outputOf } from "./timing.js";

/**
 * @param {string[]} row
 * @returns {object} the triple of one device
 */
function tripleOf([serial, instance, digest]) {
  return {
    environment: {
      class: { vendor: "Example Ltd.", model: "Gizmo" },
      instance: { type: "ueid", value: instance },
    },
    measurements: [{ value: { "serial-number": serial, digests: [`sha256:${digest}`] } }],
  };
}

/**
 * The same triples, from rows and written out in JSON.
 * @param {string} parent folder
 * @param {number} count of rows
 * @returns {import("./workloads.js").Workload}
 */
function devices(parent, count) {
  const folder = join(parent, `for-each-${count}`);
  /** @type {(name: string, content: unknown) => string} */
  const write = (name, content) => {
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
    return join(folder, name);
  };
  const columns = ["SERIAL", "INSTANCE", "DIGEST"];
  const rows = Array.from({ length: count }, (_, index) => {
    const digest = createHash("sha256").update(String(index)).digest();
    return [`SN-${index}`, Buffer.concat([Buffer.of(1), digest]).toString("base64"), digest.toString("hex")];
  });
  mkdirSync(folder);
  write("devices.csv", [columns, ...rows].map((row) => `${row.join(",")}\r\n`).join(""));
  write("device.json", { triples: { "reference-values": [tripleOf(columns.map((name) => `\${${name}}`))] } });
  write("devices.json", { triples: { "reference-values": rows.map(tripleOf) } });
  const output = join(folder, "corim.cbor");
  /** @type {(name: string, entry: unknown) => string[]} */
  const build = (name, entry) => [
    process.execPath,
    command,
    "build",
    write(name, { comids: [entry] }),
    "-o",
    output,
  ];
  return {
    ours: build("rows.json", { template: "device.json", "for-each": "devices.csv" }),
    peer: build("written-out.json", "devices.json"),
    answer(argv) {
      outputOf(argv);
      return readFileSync(output, "latin1");
    },
  };
}

/** @param {string} folder */
export function forEachRows(folder) {
  measure("for-each, 100,000 rows of CSV", devices(folder, 100_000), devices(folder, 10_000), {
    bar: within(5, "JSON", 2),
    mostMemory: 600,
  });
}
