import { createPublicKey } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { build } from "esbuild";
import t from "tap";
import { coseSign1Only } from "../../scripts/bundle/packages.js";
import { workspace } from "../support/command.js";
import { needs, root, vectors } from "../support/needs.js";

// The library does not export this layer, and cose-kit does not load under tap unless it is bundled.
const modules = [
  "core/host",
  "core/report",
  "node/host",
  "web/host",
  "signing/keys/public-key",
  "formats/corim/cose-message",
  "formats/corim/header-rules",
  "formats/document",
  "formats/tags",
  "signing/keys/algorithms",
  "signing/cose/signature",
  "signing/keys/signature-scheme",
];
const { outputFiles } = await build({
  stdin: { contents: modules.map((name) => `export * from "./src/${name}.js";`).join(""), resolveDir: root },
  alias: { "cbor-x": `${root}/node_modules/cbor-x/index.js` },
  plugins: [coseSign1Only],
  bundle: true,
  format: "esm",
  platform: "node",
  mainFields: ["module", "main"],
  write: false,
});
const file = workspace(t).write("layer.mjs", outputFiles[0].contents);
const {
  useHost,
  nodeHost,
  webHost,
  parsePublicKey,
  schemeOf,
  Report,
  readCoseMessage,
  signersOf,
  headerValue,
  Label,
  cborIn,
  identify,
  readingContext,
  algorithms,
  signatureHolds,
  toBeSigned,
} = await import(file);

/** The examples spell some members in hex. */
function keyOf(members) {
  const jwk = Object.entries(members).map(([name, value]) =>
    name.endsWith("_hex")
      ? [name.slice(0, -4), Buffer.from(value, "hex").toString("base64url")]
      : [name, value],
  );
  const key = createPublicKey({ key: Object.fromEntries(jwk), format: "jwk" });
  return parsePublicKey(key.export({ type: "spki", format: "der" }));
}

function messageOf(bytes, severalSigners) {
  const context = readingContext("vector", { report: new Report(), purpose: "verify" });
  const document = identify(cborIn({ file: "vector", bytes }), context, 0);
  // Some examples have no tag, and some a wrong one, which `identify` does not pass.
  if (document.reader.tag !== undefined) return undefined;
  return readCoseMessage({ ...document, severalSigners }, context);
}

for (const [platform, host] of Object.entries({ Node: nodeHost, WebCrypto: webHost }))
  t.test(
    `the signature layer passes or fails each example of the COSE group as marked, on ${platform}`,
    needs(vectors),
    async (t) => {
      useHost(host);
      const names = readdirSync(`${vectors}/cose`);
      t.ok(names.length >= 34);
      for (const name of names) {
        const { fail = false, input, output } = JSON.parse(readFileSync(`${vectors}/cose/${name}`, "utf8"));
        const message = messageOf(Buffer.from(output.cbor, "hex"), Boolean(input.sign));
        const holds = (signer, index) => {
          const { key, external = "" } = input.sign?.signers[index] ?? input.sign0;
          const algorithm = algorithms.find(({ id }) => id === headerValue(signer, Label.alg)?.value());
          const data = toBeSigned(message, signer, message.payload.source, Buffer.from(external, "hex"));
          return (
            algorithm !== undefined && signatureHolds(data, signer.signature, schemeOf(algorithm), keyOf(key))
          );
        };
        const verdicts = message ? await Promise.all(signersOf(message).map(holds)) : [false];
        t.equal(verdicts.every(Boolean), !fail, name);
      }
    },
  );
