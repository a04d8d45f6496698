import { createHash, sign } from "node:crypto";
import { CorimkitError } from "../../../src/core/findings.js";
import { corimOf, errorCodes, run } from "../../support/appraisal.js";
import { newKeyPair } from "../../support/key-pair.js";

// Logs and quotes, laid out as the TCG's specifications say.

export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
export const hash = (name, ...parts) =>
  createHash(name)
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();
export const sha256 = (...parts) => hash("sha256", ...parts);
export const be = (value, size) => hex(value.toString(16).padStart(2 * size, "0"));
export const le = (value, size) => be(value, size).reverse();
export const sized = (bytes) => Buffer.concat([be(bytes.length, 2), bytes]);
export const ZERO = Buffer.alloc(32);
export const EV_NO_ACTION = 3;
const EV_IPL = 13;

/** A SHA-256 register after the digests of these texts. */
export const extended = (texts, initial = ZERO) =>
  texts.reduce((value, text) => sha256(value, sha256(text)), initial);

export function logHeader({ banks = [[0x0b, 32]], signature = "Spec ID Event03\0", major = 2 } = {}) {
  const sizes = banks.flatMap(([id, size]) => [le(id, 2), le(size, 2)]);
  const data = Buffer.concat([
    Buffer.from(signature),
    le(0, 4),
    Buffer.from([0, major, 0, 2]),
    le(banks.length, 4),
    ...sizes,
    hex("00"),
  ]);
  return Buffer.concat([le(0, 4), le(EV_NO_ACTION, 4), Buffer.alloc(20), le(data.length, 4), data]);
}

export function event(
  index,
  text,
  { type = EV_IPL, data = Buffer.from(text), digests = [[0x0b, sha256(text)]] } = {},
) {
  const values = digests.flatMap(([id, value]) => [le(id, 2), value]);
  return Buffer.concat([
    le(index, 4),
    le(type, 4),
    le(digests.length, 4),
    ...values,
    le(data.length, 4),
    data,
  ]);
}

export const logOf = (...events) => Buffer.concat([logHeader(), ...events]);

export const attestationKey = newKeyPair("ec", { namedCurve: "P-256" });
export const pemOf = ({ publicKey }) => publicKey.export({ type: "spki", format: "pem" });

/** `pcrs` has SHA-256 values by index. `printed` is what tpm2_quote would print. */
export function quoteOf(pcrs, { key = attestationKey, nonce = hex("0102") } = {}) {
  const values = Buffer.concat(Object.values(pcrs));
  const bitmap = le(
    Object.keys(pcrs).reduce((bits, index) => bits | (1 << index), 0),
    3,
  );
  const message = Buffer.concat([
    hex("ff544347 8018"),
    sized(hex("000b aa")),
    sized(nonce),
    Buffer.alloc(25, 1),
    hex("00000001 000b 03"),
    bitmap,
    sized(sha256(values)),
  ]);
  const pair = sign("sha256", message, { key: key.privateKey, dsaEncoding: "ieee-p1363" });
  const signature = Buffer.concat([hex("0018 000b"), sized(pair.subarray(0, 32)), sized(pair.subarray(32))]);
  const lines = Object.entries(pcrs).map(([index, value]) => `    ${index} : 0x${value.toString("hex")}\n`);
  const der = sign("sha256", message, key.privateKey).toString("hex");
  const printed = `quoted: ${message.toString("hex")}\nsignature:\n  alg: ecdsa\n  sig: ${der}\npcrs:\n  sha256:\n${lines.join("")}`;
  return { message, signature, values, printed, joined: Buffer.concat([message, signature, values]) };
}

export const digests = (value) => `[[1, h'${value.toString("hex")}']]`;
export const pcrMeasurements = (pcrs) =>
  Object.entries(pcrs).map(([index, value]) => `{0: ${index}, 1: {2: ${digests(value)}}}`);
export const tripleOf = (measurements, environment = '{0: {1: "ACME", 2: "Server"}}') =>
  `[${environment}, [${measurements}]]`;
export const referenceOf = (pcrs) => corimOf(`0: [${tripleOf(pcrMeasurements(pcrs))}]`);

/** The appraisal under the attestation key, with the codes of its errors, whether or not it was thrown. */
export async function appraised(evidence, corim, options = {}) {
  try {
    const result = await run(Buffer.from(evidence), corim, {
      attesterKey: Buffer.from(pemOf(attestationKey)),
      ...options,
    });
    return { ...result, codes: errorCodes(result) };
  } catch (error) {
    if (!(error instanceof CorimkitError)) throw error;
    return { ok: false, findings: error.findings, codes: errorCodes(error) };
  }
}

export const notesOf = ({ environments }) =>
  environments.flatMap(({ nearest }) => nearest.flatMap(({ notes = [] }) => notes));
