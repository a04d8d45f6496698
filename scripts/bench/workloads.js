import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { outputOf } from "./timing.js";

/**
 * One command line for each tool, and a way to get the answer that each gave. `reset` comes before each run, untimed.
 * @typedef {{ ours: string[], peer?: string[], answer: (argv: string[]) => string, reset?: () => void }} Workload
 */

/**
 * Writes a CoMID template with ten numbered SHA-256 measurements to an environment.
 * @param {string} file
 * @param {number} count of measurements
 * @param {number} first the number of the first environment
 */
export function writeComidTemplate(file, count, first = 0) {
  const environments = Array.from({ length: count / 10 }, (_, index) => ({
    environment: { class: { vendor: "Example Ltd.", model: `Gizmo ${first + index}` } },
    measurements: Array.from({ length: 10 }, (_, key) => ({
      key: { type: "uint", value: key },
      value: {
        digests: [
          `sha-256;${createHash("sha256")
            .update(`${first + index}/${key}`)
            .digest("base64")}`,
        ],
      },
    })),
  }));
  const template = { "tag-identity": { id: "benchmark" }, triples: { "reference-values": environments } };
  writeFileSync(file, JSON.stringify(template, null, 2));
}

/**
 * Makes the inputs for a CoMID of one size.
 * @param {string} parent folder
 * @param {number} count of measurements
 * @param {string | undefined} cocli
 * @returns {Record<"create" | "bundle" | "validate" | "display" | "verify", Workload>}
 */
export function workloadsOf(parent, count, cocli) {
  /** @param {string} name */
  const path = (name) => join(parent, String(count), name);
  const corimkit = [process.execPath, command, "--target", "veraison-2511"];
  /**
   * @param {string[]} args
   * @param {string} [file] that it writes; without one, the answer is what it prints
   * @returns {Workload}
   */
  const workload = (args, file) => ({
    ours: [...corimkit, ...args],
    peer: cocli ? [cocli, ...args] : undefined,
    answer(argv) {
      const printed = outputOf(argv);
      return file ? readFileSync(path(file), "latin1") : printed;
    },
  });

  mkdirSync(path("out"), { recursive: true });
  writeComidTemplate(path("comid.json"), count);
  writeFileSync(path("corim.json"), JSON.stringify({ "corim-id": "benchmark" }));
  writeFileSync(path("meta.json"), JSON.stringify({ signer: { name: "Example Ltd." } }));
  const create = ["comid", "create", "-t", path("comid.json"), "-o"];
  const bundle = ["corim", "create", "-t", path("corim.json"), "-m", path("comid.cbor"), "-o"];
  for (const args of [
    [...create, path(".")],
    [...bundle, path("corim.cbor")],
    ["key", "generate", "-o", path("key.jwk")],
    ["key", "public", "-k", path("key.jwk"), "-o", path("public.jwk")],
    ["corim", "sign", "-f", path("corim.cbor"), "-k", path("key.jwk"), "-m", path("meta.json")],
  ]) {
    outputOf([...corimkit, ...args]);
  }
  return {
    create: workload([...create, path("out")], "out/comid.cbor"),
    bundle: workload([...bundle, path("out/corim.cbor")], "out/corim.cbor"),
    validate: workload(["comid", "validate", "-f", path("comid.cbor")]),
    display: workload(["corim", "display", "-v", "-f", path("signed-corim.cbor")]),
    // cocli takes only a private key here, and words its verdict differently.
    verify: {
      ...workload(["corim", "verify", "-f", path("signed-corim.cbor"), "-k", path("public.jwk")]),
      peer: cocli
        ? [cocli, "corim", "verify", "-f", path("signed-corim.cbor"), "-k", path("key.jwk")]
        : undefined,
      answer: (argv) => String(/verified/.test(outputOf(argv))),
    },
  };
}

/**
 * A folder of templates with ten measurements each.
 * @param {string} parent folder
 * @param {number} count of templates
 * @param {string | undefined} cocli
 * @returns {Record<"fresh" | "again", Workload>} into an empty folder, and over the tags of the run before
 */
export function manyTemplates(parent, count, cocli) {
  const [templates, out] = [join(parent, `templates-${count}`), join(parent, `tags-${count}`)];
  for (const folder of [templates, out]) mkdirSync(folder);
  for (let index = 0; index < count; index++) writeComidTemplate(join(templates, `${index}.json`), 10, index);
  const args = ["comid", "create", "-T", templates, "-o", out];
  /** @type {Workload} */
  const again = {
    ours: [process.execPath, command, "--target", "veraison-2511", ...args],
    peer: cocli ? [cocli, ...args] : undefined,
    answer: (argv) =>
      outputOf(argv) +
      readdirSync(out)
        .map((name) => readFileSync(join(out, name), "latin1"))
        .join(),
  };
  const reset = () => {
    rmSync(out, { recursive: true });
    mkdirSync(out);
  };
  return { fresh: { ...again, reset }, again };
}
