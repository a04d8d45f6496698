import { uintAt } from "../../core/bytes.js";
import type { Content } from "../../core/input.js";
import { curveSpkiOfNumbers, rsaSpkiOfNumbers } from "../../signing/keys/public-key.js";
import { Cursor } from "../cursor.js";
import { bankWithId, spellId } from "../event-log/banks.js";
import { sized } from "./attest.js";

const TPM_ALG_RSA = 0x01;
const TPM_ALG_NULL = 0x10;
const TPM_ALG_ECDAA = 0x1a;
const TPM_ALG_ECC = 0x23;
/** The bits `restricted` and `sign` of TPMA_OBJECT. */
const RESTRICTED_SIGNING = 0x5_0000;

const curves = new Map([
  [3, "P-256"],
  [4, "P-384"],
  [5, "P-521"],
]);

function startsPublicArea(bytes: Uint8Array): boolean {
  return (
    bytes.length > 8 &&
    [TPM_ALG_RSA, TPM_ALG_ECC].includes(uintAt(bytes, 0, 2)) &&
    bankWithId(uintAt(bytes, 2, 2)) !== undefined
  );
}

/**
 * Converts a TPM2B_PUBLIC or a TPMT_PUBLIC, as tpm2-tools saves a key, to a SubjectPublicKeyInfo. Any other file is
 * returned unchanged.
 */
export function fromPublicArea(content: Content): Content {
  const start = [0, 2].find((offset) => startsPublicArea(content.bytes.subarray(offset)));
  if (start === undefined) return content;
  const cursor = new Cursor(content, "big", start);
  const field = "the key's parameters";
  const type = cursor.u16(field);
  cursor.skip(2, field);
  const attributes = cursor.u32(field);
  sized(cursor, "the key's policy");
  // Any other key signs whatever it is given, such as a quote that no TPM made.
  if ((attributes & RESTRICTED_SIGNING) !== RESTRICTED_SIGNING || cursor.u16(field) !== TPM_ALG_NULL) {
    const message =
      "this is no restricted signing key, so its signature proves nothing about PCRs; give an attestation key, as tpm2_createak makes it";
    throw cursor.fault("key-invalid", message, start + 4);
  }
  skipScheme(cursor);
  return { file: content.file, bytes: type === TPM_ALG_RSA ? readRsaKey(cursor) : readEccKey(cursor) };
}

function skipScheme(cursor: Cursor): void {
  const scheme = cursor.u16("the key's scheme");
  if (scheme !== TPM_ALG_NULL) cursor.skip(scheme === TPM_ALG_ECDAA ? 4 : 2, "the key's scheme");
}

function readRsaKey(cursor: Cursor): Uint8Array {
  cursor.skip(2, "the key's size");
  const stated = cursor.bytes(4, "the key's exponent");
  const exponent = stated.some(Boolean) ? stated : Uint8Array.of(1, 0, 1);
  return rsaSpkiOfNumbers(sized(cursor, "the key's modulus"), exponent);
}

function readEccKey(cursor: Cursor): Uint8Array {
  const id = cursor.u16("the key's curve");
  const curve = curves.get(id);
  if (!curve)
    throw cursor.fault(
      "key-invalid",
      `the curve ${spellId(id)} is not supported; use a key on P-256, P-384 or P-521`,
    );
  skipScheme(cursor);
  const spki = curveSpkiOfNumbers(curve, sized(cursor, "the key's x"), sized(cursor, "the key's y"));
  if (spki) return spki;
  throw cursor.fault("key-invalid", `the key's point is too large for ${curve}; get the key again`);
}
