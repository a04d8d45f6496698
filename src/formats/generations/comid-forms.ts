import { Encoded, Major } from "../../cbor/value.js";
import { concat } from "../../core/bytes.js";
import { type Form, form } from "../../schema/dialect.js";
import { required } from "../../schema/fields.js";
import { printItem, writeItem } from "../../schema/item.js";
import { list } from "../../schema/list.js";
import { record } from "../../schema/record.js";
import { ipAddress, ipv4MappedPrefix } from "../comid/addresses.js";
import { type CryptoKey, cryptoKey } from "../comid/crypto-key.js";
import { measurement, measurementValues } from "../comid/measurement.js";
import { keyTriple, triples } from "../comid/triples.js";
import { type VerificationKey, verificationKey, verificationKeyMap } from "../comid/verification-key.js";
import { itemAt } from "./early-form.js";

export const oneAuthority: Form = form(measurement.fields["authorized-by"], {
  name: "authorized-by as one key",
  recognise: ({ major }) => major === Major.tag,
  schema: {
    ...list(cryptoKey),
    read: (reader, context) => [cryptoKey.read(reader, context)],
    write(keys, context) {
      if (keys.length > 1) context.loss("any key after the first in authorized-by");
      return keys[0] ? writeItem(cryptoKey, 0, keys[0], context) : [];
    },
    print: (keys) => printItem(cryptoKey, keys[0] as CryptoKey),
  },
});

export const mappedIpv4: Form = form(measurementValues.fields["ip-addr"], {
  name: "an IPv4 address in 16 bytes",
  schema: {
    ...ipAddress,
    write: (address) => (address.length === 4 ? concat([ipv4MappedPrefix, address]) : address),
  },
});

const keyAsMap = list<VerificationKey>({
  ...verificationKey,
  read: (reader, context) =>
    (reader.major === Major.map ? verificationKeyMap : cryptoKey).read(reader, context),
  write(key, context) {
    if ("key" in key) return verificationKeyMap.write(key, context);
    const isPublicKey = !(key instanceof Encoded) && key.type === "pkix-base64-key";
    if (isPublicKey) return verificationKeyMap.write({ key: key.value }, context);
    // Any other type at this index would be read back as the other kind of triple.
    return context.reject(
      "target-loss",
      `the target ${context.dialect?.name} holds only public keys here; give the key itself, or choose another --target`,
    );
  },
});

const tripleWithKeyMaps = record({ ...keyTriple.fields, "verification-keys": required(1, keyAsMap) });

/**
 * In cocli 1.0, the two kinds of key triple had each other's index. Only the form of their keys shows which is meant.
 */
function keyTriplesAt(key: number, field: (typeof triples.fields)["dev-identity-keys"]): Form {
  return form(field, {
    name: `${field.name} at index ${key}, as {0: key}`,
    key,
    recognise: (reader) => itemAt(reader, 0, 1, 0)?.major === Major.map,
    schema: list(tripleWithKeyMaps),
  });
}

export const attestKeysAt2: Form = keyTriplesAt(2, triples.fields["attester-verification-keys"]);
export const identityKeysAt3: Form = keyTriplesAt(3, triples.fields["dev-identity-keys"]);
