import { constants, type KeyObject, sign } from "node:crypto";
import { Sign1 } from "cose-kit";
import type { Algorithm } from "./algorithms.js";

/**
 * cose-kit's message on exact bytes. It would decode the header again with cbor-x to find the algorithm,
 * and fall back to the unprotected one, so it is told the algorithm that has been checked.
 */
class Message extends Sign1 {
  constructor(
    private readonly algorithm: Algorithm,
    parts: SignedParts,
  ) {
    super(parts.protectedBytes, new Map(), parts.payload, parts.signature);
  }

  override get alg(): number {
    return this.algorithm.id;
  }
}

export interface SignedParts {
  readonly protectedBytes: Uint8Array;
  readonly payload: Uint8Array;
  readonly signature: Uint8Array;
}

// `Sign1.sign` cannot write a CoRIM's header, so the Sig_structure is taken from it and signed here.
const { Signature1: toBeSigned } = Sign1 as unknown as {
  Signature1(protectedBytes: Uint8Array, externalData: Uint8Array, payload: Uint8Array): Uint8Array;
};

export function signParts(
  protectedBytes: Uint8Array,
  payload: Uint8Array,
  algorithm: Algorithm,
  key: KeyObject,
): SignedParts {
  const pss = { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST };
  const scheme = algorithm.keys.includes("RSA") ? pss : { dsaEncoding: "ieee-p1363" as const };
  const data = toBeSigned(protectedBytes, new Uint8Array(), payload);
  return {
    protectedBytes,
    payload,
    signature: sign(algorithm.hash?.replace("-", "") ?? null, data, { key, ...scheme }),
  };
}

/** The key must fit the algorithm. */
export function signatureHolds(parts: SignedParts, algorithm: Algorithm, key: KeyObject): Promise<boolean> {
  return new Message(algorithm, parts).verify(key);
}

export function encodeSign1(parts: SignedParts, algorithm: Algorithm): Uint8Array {
  return Buffer.from(new Message(algorithm, parts).encode());
}
