// The whole job on real files: `npm start`, or `npm start -- DIR`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, openSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, isAbsolute, join, relative, resolve } from "node:path";
import { createInterface } from "node:readline";
import { encode, Tag } from "cbor2";
import { stringify } from "yaml";
import { command, root } from "./paths.js";

const work = "out/demo";

// The user's own settings could send the demo's CoRIM, or their password, elsewhere than is printed.
const inherited = Object.entries(process.env).filter(([name]) => !/^(?:CORIMKIT|COCLI)_/.test(name));
const env = {
  ...Object.fromEntries(inherited),
  CORIMKIT_CONFIG: `${work}/config.yaml`,
  no_proxy: "127.0.0.1",
};

/** @typedef {{ file: string, digest: string }} Measured A path from the folder, and its SHA-256 in hex. */

class StepFailed extends Error {}

/**
 * @param {string[]} args
 * @param {string} [output] the file that standard output goes to
 */
function show(args, output) {
  const words = args.map((arg) => (/^[\w./:=-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`));
  console.log(`$ corimkit ${words.join(" ")}${output ? ` > ${output}` : ""}`);
}

/** @param {...string} args */
function corimkit(...args) {
  run(args);
}

/**
 * @param {string[]} args
 * @param {string} [output] a file for output that is too long to show
 */
function run(args, output) {
  show(args, output);
  const stdout = output ? openSync(output, "w") : "inherit";
  const { status } = spawnSync(process.execPath, [command, ...args], {
    env,
    stdio: ["inherit", stdout, "inherit"],
  });
  if (stdout !== "inherit") closeSync(stdout);
  if (status !== 0) throw new StepFailed("The demo stopped, because that command failed.");
}

function makeKeys() {
  const issuer = ["--issuer-cert", "keys/ca.crt", "--issuer-key", "keys/ca.jwk", "--days", "3650"];
  /** @type {[file: string, madeFrom: string[], args: string[]][]} */
  const steps = [
    ["keys/ca.jwk", [], ["generate"]],
    [
      "keys/ca.crt",
      ["keys/ca.jwk"],
      ["cert", "-k", "keys/ca.jwk", "--ca", "--subject", "corimkit development CA"],
    ],
    ["keys/signer.jwk", [], ["generate"]],
    [
      "keys/signer.crt",
      ["keys/ca.crt", "keys/signer.jwk"],
      ["cert", "-k", "keys/signer.jwk", "--subject", "corimkit development signer", ...issuer],
    ],
  ];
  /** @type {string[]} */
  const made = [];
  for (const [file, madeFrom, args] of steps) {
    if (existsSync(file) && !madeFrom.some((source) => made.includes(source))) continue;
    corimkit("key", ...args, "-o", file);
    made.push(file);
  }
  if (made.length === 0) console.log("They are in keys/ already.");
}

/**
 * @param {string} folder
 * @returns {Promise<Measured[]>}
 */
async function filesIn(folder) {
  /** @type {typeof import("../src/index.js")} */
  const { fingerprint } = await import(new URL("../dist/index.js", import.meta.url).href);
  const { fingerprints } = await fingerprint([folder]);
  return fingerprints.map(({ file, digest }) => ({ file: relative(folder, file), digest }));
}

/**
 * @param {string} folder
 * @param {Measured[]} files
 */
function writeRelease(folder, files) {
  const name = modelOf(folder);
  const from = isAbsolute(folder) ? folder : relative(work, folder);
  const measurements = files.map(({ file }) => ({
    key: { type: "string", value: file },
    value: { digests: [{ file: join(from, file) }] },
  }));
  const release = {
    comids: [
      {
        triples: {
          "reference-values": [
            { environment: { class: { vendor: "corimkit demo", model: name } }, measurements },
          ],
        },
      },
    ],
    coswids: [
      {
        "software-name": name,
        "software-version": "0",
        entity: [{ "entity-name": "corimkit demo", role: "tagCreator" }],
        payload: { from },
      },
    ],
  };
  // A file's name may look like a variable.
  const literal = JSON.parse(JSON.stringify(release).replace(/\$\{[^${}"]*\}/g, "$$$&"));
  writeFileSync(`${work}/corimkit.yaml`, stringify(literal));
  writeFileSync(`${work}/meta.yaml`, stringify({ signer: { name: "corimkit development signer" } }));
  console.log(`Wrote ${work}/corimkit.yaml, which names each file, and ${work}/meta.yaml.`);
}

/** @param {string} folder */
function modelOf(folder) {
  return basename(resolve(folder)) || "root";
}

/**
 * Writes what a device with these files would report, as TCG concise evidence.
 * @param {string} output
 * @param {string} folder
 * @param {Measured[]} files
 */
function writeEvidence(output, folder, files) {
  /** @param {Record<number, unknown>} fields */
  const map = (fields) => new Map(Object.entries(fields).map(([key, value]) => [Number(key), value]));
  const environment = map({ 0: map({ 1: "corimkit demo", 2: modelOf(folder) }) });
  const measurements = files.map(({ file, digest }) =>
    map({ 0: file, 1: map({ 2: [[1, new Uint8Array(Buffer.from(digest, "hex"))]] }) }),
  );
  writeFileSync(output, encode(new Tag(571, map({ 0: map({ 0: [[environment, measurements]] }) }))));
  console.log(`There is no device here, so ${output} is made up from the same files.`);
}

/** @param {string} file */
async function submitToSandbox(file) {
  const args = ["sandbox", "--store", `${work}/store`, "--port", "0"];
  show(args);
  const sandbox = spawn(process.execPath, [command, ...args], { env, stdio: ["ignore", "pipe", "ignore"] });
  const closed = once(sandbox, "close");
  const lines = createInterface({ input: sandbox.stdout }).on("line", (line) => console.log(line));
  try {
    const [line] = await Promise.race([once(lines, "line"), closed]);
    const [url] = /http:\S+/.exec(String(line)) ?? [];
    if (!url) {
      throw new StepFailed(
        "The demo stopped, because the sandbox did not start. Run that command to see why.",
      );
    }
    corimkit("submit", file, "-s", url);
  } finally {
    sandbox.kill();
    await closed;
  }
}

/** @param {string} folder */
async function demo(folder) {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new StepFailed(`${folder} is not a folder. Usage: npm start -- DIR`);
  }
  if (`${resolve(folder)}/`.startsWith(`${resolve(work)}/`)) {
    throw new StepFailed(`${work} is emptied on every run. Name another folder.`);
  }
  rmSync(work, { recursive: true, force: true });
  mkdirSync(work, { recursive: true });
  writeFileSync(env.CORIMKIT_CONFIG, "");
  const [unsigned, signed] = [`${work}/corim.cbor`, `${work}/signed-corim.cbor`];
  console.log('To repeat a step in this checkout, put "npx" before it.');

  console.log("\n# A development CA and a signer");
  makeKeys();
  console.log("\n# Measure");
  run(["fingerprint", folder], `${work}/SHA256SUMS`);
  const files = await filesIn(folder);
  if (files.length === 0) throw new StepFailed(`${folder} has no file to measure. Name another folder.`);
  console.log(`Measured ${files.length} ${files.length === 1 ? "file" : "files"}.`);
  console.log("\n# Bundle a CoMID and a CoSWID");
  writeRelease(folder, files);
  corimkit("build", `${work}/corimkit.yaml`, "-o", unsigned);
  console.log("\n# Sign, and verify against the CA");
  corimkit(
    "sign",
    unsigned,
    "-k",
    "keys/signer.jwk",
    "-c",
    "keys/signer.crt",
    "-m",
    `${work}/meta.yaml`,
    "-o",
    signed,
  );
  corimkit("verify", signed, "--trust-anchors", "keys/ca.crt");
  console.log("\n# Extract the tags");
  corimkit("extract", signed, "-o", `${work}/tags`);
  console.log("\n# Submit to a sandbox");
  await submitToSandbox(signed);
  console.log("\n# Appraise a device's evidence, as a verifier would");
  const evidence = `${work}/evidence.cbor`;
  writeEvidence(evidence, folder, files);
  corimkit("appraise", evidence, "--corim", signed, "--trust-anchors", "keys/ca.crt");
  console.log("\n# Write a page for a review");
  corimkit(
    "report",
    signed,
    "--evidence",
    evidence,
    "--trust-anchors",
    "keys/ca.crt",
    "-o",
    `${work}/report.html`,
  );
  console.log(`\nDone. Open ${work}/report.html, or look inside: npx corimkit inspect ${signed}`);
}

const [named] = process.argv.slice(2);
// npm runs scripts in the checkout, but the path was typed where the user is.
const folder = named === undefined ? "dist" : resolve(process.env.INIT_CWD ?? ".", named);
process.chdir(root);
await demo(folder).catch((error) => {
  if (!(error instanceof StepFailed)) throw error;
  console.error(error.message);
  process.exitCode = 1;
});
