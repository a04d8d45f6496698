import { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { Encoded, Major } from "../../cbor/value.js";
import { toBase64 } from "../../core/bytes.js";
import { pemBlocks } from "../../core/pem.js";
import type { Context } from "../../schema/context.js";
import { setting } from "../../schema/fields.js";
import { settings } from "../../schema/mapping.js";
import { checked } from "../../schema/rules.js";
import { bytes, text } from "../../schema/scalars.js";
import type { Infer, Schema } from "../../schema/schema.js";
import { either, scalar, titled } from "../../schema/shape.js";
import { isMapping } from "../../schema/syntax/node.js";
import { alternative, typeChoice } from "../../schema/type-choice.js";
import { filePath, type KeyRequest } from "../common/artifacts.js";
import { digest } from "../common/digest.js";

const publishesSecret =
  "this is a private key, which the manifest would publish; give the public key, or {file: …}";

/** Text that must not be a private key in PEM. */
export const publicText: Schema<string> = checked(text, (value, context) => {
  if (value.includes("PRIVATE KEY-----")) context.error("private-key", publishesSecret);
});

/** The draft's own examples hold placeholders, so text that is not PEM is only a warning. */
function pem(label: string): Schema<string> {
  return checked(publicText, (value, context) => {
    const blocks = pemBlocks(value);
    if (blocks.length === 0 || blocks.some((block) => block.label !== label || !block.der)) {
      context.warning(
        "key-invalid",
        `this is not PEM that begins "-----BEGIN ${label}-----", so verifiers cannot use it`,
      );
    }
  });
}

const [KTY, AKP] = [1, 7];

/** Label -4 is the private part of OKP and EC2 keys, and a prime of RSA keys. ML-DSA's key type, AKP, has it at -2. */
function isPrivateCoseKey(key: unknown): boolean {
  return key instanceof Map && key.has(key.get(KTY) === AKP ? -2 : -4);
}

/** A COSE_Key, or the set of them that cocli takes. It is base64 in templates, and embedded as it is. */
const coseKey: Schema<Uint8Array> = checked<Schema<Uint8Array>>(
  {
    shape: scalar("COSE key", "A COSE_Key, as the base64 of its CBOR."),
    read: (reader, context) =>
      reader.major === Major.map || reader.major === Major.array
        ? reader.encoded().bytes
        : context.mismatch(reader, "a COSE_Key"),
    write: (value) => new Encoded(value),
    parse(node, context) {
      const value = bytes.parse(node, context);
      if (value instanceof Encoded) return value;
      const reader = new CborReader(value);
      const { fatal, flaws } = scan(reader, context.path.length + 1);
      if (fatal) return context.reject(fatal.code, `this is not the base64 of a COSE_Key: ${fatal.message}`);
      for (const { code, message } of flaws) {
        context[code === "duplicate-key" ? "error" : "warning"](code, message);
      }
      return coseKey.read(reader, context);
    },
    print: toBase64,
  },
  (value, context) => {
    const keys = [new CborReader(value).value()].flat();
    if (keys.some(isPrivateCoseKey)) context.error("private-key", publishesSecret);
  },
);

/** The key types that an instance id may have too. */
export const identifyingKeyTypes = {
  "pkix-base64-key": alternative(554, pem("PUBLIC KEY")),
  "pkix-base64-cert": alternative(555, pem("CERTIFICATE")),
  thumbprint: alternative(557, digest),
  "cose-key": alternative(558, coseKey),
  "cert-thumbprint": alternative(559, digest),
  bytes: alternative(560, bytes),
  "pkix-asn1der-cert": alternative(562, bytes),
};

const keyFile = titled(
  "key file",
  "A key or certificate in PEM, DER or JWK. Its public key is taken.",
  settings({ file: setting(filePath) }),
);

type KeyFromFile = { type: "pkix-base64-key"; value: string };

function parseKeyFile(node: unknown, context: Context): KeyFromFile {
  const key: KeyFromFile = { type: "pkix-base64-key", value: "" };
  const { faults } = context;
  const { file } = keyFile.parse(node, context);
  if (context.faults === faults) {
    context.defer<KeyRequest>({ kind: "key", file, fill: (value) => Object.assign(key, { value }) });
  }
  return key;
}

/** Lets a choice among key types be `{file: …}`. */
export function orKeyFile<S extends Schema<Infer<S> | KeyFromFile>>(choice: S): S {
  return {
    ...choice,
    shape: either(choice, keyFile),
    parse: (node, context) =>
      (isMapping(node) && ("file" in node || !("type" in node || "value" in node))
        ? parseKeyFile
        : choice.parse)(node, context),
  };
}

/** $crypto-key-type-choice */
export const cryptoKey = titled(
  "key",
  "A public key, a certificate, or what identifies one.",
  orKeyFile(
    typeChoice({
      ...identifyingKeyTypes,
      "pkix-base64-cert-path": alternative(556, pem("CERTIFICATE")),
      "cert-path-thumbprint": alternative(561, digest),
    }),
  ),
);
export type CryptoKey = Infer<typeof cryptoKey>;
