import { Sign1 } from "cose-kit";
import { encode } from "../../cbor/encode.js";
import { concat } from "../../core/bytes.js";
import type { CoseMessage } from "../../formats/corim/cose-message.js";
import type { Headers } from "../../formats/corim/header-rules.js";

// The signature layer of RFC 9052, section 4.4, below any rule of trust. cose-kit frames COSE_Sign1. The host signs and
// verifies, since cose-kit would take the algorithm from either header, and has no COSE_Sign on exact bytes.

const { Signature1 } = Sign1 as unknown as {
  Signature1(protectedBytes: Uint8Array, externalData: Uint8Array, payload: Uint8Array): Uint8Array;
};

const none = new Uint8Array();

/** A header without parameters is signed as no bytes, also where it is written as an empty map. */
export function asSigned(headers: Headers): Uint8Array {
  return headers.protected.size === 0 ? none : headers.protectedBytes;
}

export function sign1Structure(
  protectedBytes: Uint8Array,
  payload: Uint8Array,
  externalData = none,
): Uint8Array {
  return concat([Signature1(protectedBytes, externalData, payload)]);
}

export function signStructure(
  body: Uint8Array,
  signer: Uint8Array,
  payload: Uint8Array,
  externalData = none,
): Uint8Array {
  return encode(["Signature", body, signer, externalData, payload]);
}

/** The Sig_structure for one of a message's signers. */
export function toBeSigned(
  message: CoseMessage,
  signer: Headers,
  payload: Uint8Array,
  externalData = none,
): Uint8Array {
  if (!message.signers) return sign1Structure(asSigned(message), payload, externalData);
  return signStructure(asSigned(message), asSigned(signer), payload, externalData);
}

/** Encodes a COSE_Sign1. A detached signature has null as its payload. */
export function encodeSign1(
  protectedBytes: Uint8Array,
  payload: Uint8Array | null,
  signature: Uint8Array,
): Uint8Array {
  return concat([new Sign1(protectedBytes, new Map(), payload as Uint8Array, signature).encode()]);
}
