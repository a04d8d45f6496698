import type { CborReader } from "../../../cbor/reader.js";
import { Major } from "../../../cbor/value.js";
import { failure } from "../../../core/findings.js";
import { valuesByKey } from "../../../formats/kinds.js";
import { readSignature } from "../signature.js";
import { attestIn, type QuoteForm, readField } from "./parts.js";

function member(map: CborReader | undefined, name: string): CborReader | undefined {
  return map?.major === Major.map ? valuesByKey(map).get(name) : undefined;
}

/** Parsec's key attestation. Its platform token, "pat", is a quote without the values of the PCRs. */
export const parsecToken: QuoteForm = {
  origin: "in a Parsec token",
  recognises: ({ document }) => member(member(document?.reader, "pat"), "attestInfo") !== undefined,
  read({ document, file }) {
    const token = member(document?.reader, "pat");
    const bytesOf = (name: string): Uint8Array => {
      const item = member(token, name);
      if (item?.major === Major.bytes) return item.bytes();
      throw failure(
        item ? "wrong-type" : "missing-key",
        "a byte string is needed here; get the token again",
        { file, path: `pat.${name}` },
      );
    };
    return {
      attest: attestIn(bytesOf("attestInfo"), file, "pat.attestInfo"),
      signature: readField(bytesOf("sig"), file, "pat.sig", readSignature),
      instance: { type: "bytes", value: bytesOf("kid") },
      others: ['the key that the token attests in "kat"'],
    };
  },
};
