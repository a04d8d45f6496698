import { Encoded } from "../../cbor/value.js";
import { fromBase64 } from "../../core/bytes.js";
import { toPem } from "../../core/pem.js";
import { optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import type { Infer, Schema } from "../../schema/schema.js";
import { either, titled } from "../../schema/shape.js";
import { isMapping } from "../../schema/syntax/node.js";
import { type CryptoKey, cryptoKey, publicText } from "./crypto-key.js";

/** verification-key-map of the early drafts */
export const verificationKeyMap = titled(
  "key of cocli 1.0",
  "A public key in base64 or PEM, and its certificates.",
  map({
    key: required(0, publicText),
    chain: optional(1, list(publicText)),
  }),
);

export type VerificationKey = CryptoKey | Infer<typeof verificationKeyMap>;

export function asPem(key: string): string {
  const der = fromBase64(key);
  return der ? toPem("PUBLIC KEY", der) : key;
}

/** A key in a triple. Templates may still use cocli 1.0's `{key: …}`, which is written as a key in PEM. */
export const verificationKey: Schema<VerificationKey> = {
  shape: either(cryptoKey, verificationKeyMap),
  read: cryptoKey.read,
  write(value, context) {
    if (!("key" in value)) return cryptoKey.write(value, context);
    if (value.chain) context.loss('"chain" beside a key (give it as a key of type pkix-base64-cert-path)');
    if (value.extensions) context.loss('"extensions" beside a key');

    return cryptoKey.write({ type: "pkix-base64-key", value: asPem(value.key) }, context);
  },
  parse: (node, context) =>
    (isMapping(node) && "key" in node ? verificationKeyMap : cryptoKey).parse(node, context),
  print: (value) =>
    "type" in value || value instanceof Encoded ? cryptoKey.print(value) : verificationKeyMap.print(value),
};
