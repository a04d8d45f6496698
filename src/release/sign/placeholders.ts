import { indexOfBytes, utf8Bytes } from "../../core/bytes.js";
import type { Report } from "../../core/report.js";

/** The stand-in ids of the starters: the text that each spells, and what belongs in its place. */
const placeholders = {
  "replace-with-implementation-id-1": "the implementation id",
  "replace-with-the-instance-id-001": "the device's instance id",
  "replace-with-the-signer-key-hash": "the hash of the key that signs the image",
  "replace-with-the-realms-RIM-0001": "the realm's initial measurement",
};

/** The first line of each stand-in attestation key. A CoRIM holds a key as the text of its PEM. */
const placeholderKeys = {
  psa: "MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE/L1mDt9f9iqmrGyRMWRPvrA8+o1+",
  cca: "MHYwEAYHKoZIzj0CAQYFK4EEACIDYgAEJ6pZRxWIZ7rzgi+J/ECs0rthvpUKO9QD",
};

/** The templates have these ids in base64 or hex, where they look real. */
export function warnOfPlaceholders(corim: Uint8Array, file: string, report: Report): void {
  for (const [text, wanted] of Object.entries(placeholders)) {
    if (indexOfBytes(corim, utf8Bytes(text)) < 0) continue;
    const message = `the CoRIM still has a starter's stand-in id, whose bytes spell "${text}", so no device will match it; put ${wanted} into the template`;
    report.warning("placeholder", message, { file });
  }
  for (const [starter, line] of Object.entries(placeholderKeys)) {
    if (indexOfBytes(corim, utf8Bytes(line)) < 0) continue;
    const message = `the CoRIM still has the stand-in attestation key of the ${starter} starter, so no device's token will verify; replace artifacts/attestation.pub.pem by the device's public key`;
    report.warning("placeholder", message, { file });
  }
}
