// The whole job on real files: `npm start`, or `npm start -- DIR`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, isAbsolute, join, relative, resolve } from "node:path";
import { createInterface } from "node:readline";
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

class StepFailed extends Error {}

/** @param {string[]} args */
function show(args) {
  const words = args.map((arg) => (/^[\w./:=-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`));
  console.log(`$ corimkit ${words.join(" ")}`);
}

/** @param {...string} args */
function corimkit(...args) {
  show(args);
  const { status } = spawnSync(process.execPath, [command, ...args], { env, stdio: "inherit" });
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
 * @returns {Promise<string[]>} the path of each file, from the folder
 */
async function filesIn(folder) {
  /** @type {typeof import("../src/index.js")} */
  const { fingerprint } = await import(new URL("../dist/index.js", import.meta.url).href);
  const { fingerprints } = await fingerprint([folder]);
  return fingerprints.map(({ file }) => relative(folder, file));
}

/**
 * @param {string} folder
 * @param {string[]} files
 */
function writeRelease(folder, files) {
  const name = basename(resolve(folder)) || "root";
  const from = isAbsolute(folder) ? folder : relative(work, folder);
  const measurements = files.map((file) => ({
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
    corimkit("corim", "submit", "-f", file, "-s", url);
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
  corimkit("fingerprint", folder);
  const files = await filesIn(folder);
  if (files.length === 0) throw new StepFailed(`${folder} has no file to measure. Name another folder.`);
  console.log("\n# Bundle a CoMID and a CoSWID");
  writeRelease(folder, files);
  corimkit("build", `${work}/corimkit.yaml`, "-o", unsigned);
  console.log("\n# Sign, and verify against the CA");
  corimkit(
    "corim",
    "sign",
    "-f",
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
  corimkit("corim", "verify", "-f", signed, "--trust-anchors", "keys/ca.crt");
  console.log("\n# Extract the tags");
  corimkit("corim", "extract", "-f", signed, "-o", `${work}/tags`);
  console.log("\n# Submit to a sandbox");
  await submitToSandbox(signed);
  console.log("\n# Write a page for a review");
  corimkit("report", signed, "--trust-anchors", "keys/ca.crt", "-o", `${work}/report.html`);
  console.log(
    `\nDone. Open ${work}/report.html, or look inside: npx corimkit corim display -f ${signed} --show-tags`,
  );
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
