import { ok } from "node:assert";
import { createHash, sign } from "node:crypto";
import { appraiseEvidence } from "../../src/appraise/appraise.js";
import { openEvidence } from "../../src/appraise/open-evidence.js";
import { CorimkitError } from "../../src/core/findings.js";
import { Report } from "../../src/core/report.js";
import { errorCodes } from "../support/appraisal.js";
import { sign1 } from "../support/cose.js";
import { tlv } from "../support/der.js";
import { newKeyPair } from "../support/key-pair.js";
import { cbor, hex } from "../support/samples.js";

// CCA tokens, SPDM reports and DICE chains, made from their specifications with keys of our own.

export const filled = (octet, size = 32) => octet.repeat(size);
export const bytesOf = (text) => Buffer.from(text, "hex");
export const keyOn = (namedCurve) => newKeyPair("ec", { namedCurve });
export const spkiOf = ({ publicKey }) => publicKey.export({ type: "spki", format: "der" });

/** The codes of the errors, whether the appraisal fails or refuses its input. */
export async function errorsOf(evidence, options) {
  try {
    return errorCodes(await appraiseEvidence(evidence, options));
  } catch (error) {
    if (!(error instanceof CorimkitError) || error.code === "internal") throw error;
    return errorCodes(error);
  }
}

/** Whether it is read and authenticated without an error. Only an error stops `--unverified-evidence`. */
async function isNotRefuted(bytes, given) {
  const report = new Report();
  const none = () => ({ triples: [] });
  await report.attempt(async () => {
    const { format, parsed } = await openEvidence({ file: "", bytes }, undefined, report);
    await format.authenticate(parsed, {
      keysFor: none,
      keysApplyingTo: none,
      keyEnvironments: [],
      stores: [],
      given,
      file: "",
      report,
    });
  });
  return report.errors === 0;
}

/** The offsets at which a changed bit goes unnoticed. */
export async function survivingChanges(bytes, { attesterKey, attesterAnchors }) {
  const given = { key: attesterKey && { file: "", bytes: attesterKey }, anchors: attesterAnchors };
  ok(await isNotRefuted(bytes, given));
  const passed = [];
  for (let at = 0; at < bytes.length; at++) {
    const changed = Uint8Array.from(bytes);
    changed[at] ^= 1 << (at % 8);
    if (await isNotRefuted(changed, given)) passed.push(at);
  }
  return passed;
}

export const cpak = keyOn("P-256");
const rak = keyOn("P-256");
const coordinates = ({ publicKey }) => {
  const { x, y } = publicKey.export({ format: "jwk" });
  return [x, y].map((part) => hex(Buffer.from(part, "base64url")));
};
const notationOf = (claims) =>
  `{${Object.entries(claims).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value}`))}}`;

export const [IMPLEMENTATION, INSTANCE, RIM] = [filled("1d"), `01${filled("1e")}`, filled("a0")];

/** `platform` and `realm` replace claims, by their keys. */
export function ccaToken({ platform = {}, realm = {}, realmKey = rak, first = false, cmw = false } = {}) {
  const [x, y] = coordinates(rak);
  const key = first ? `04${x}${y}` : hex(cbor(`{1: 2, -1: 1, -2: h'${x}', -3: h'${y}'}`));
  const platformClaims = {
    10: `h'${createHash("sha256").update(bytesOf(key)).digest("hex")}'`,
    256: `h'${INSTANCE}'`,
    265: first ? '"http://arm.com/CCA-SSD/1.0.0"' : '"tag:arm.com,2023:cca_platform#1.0.0"',
    2395: 0x3000,
    2396: `h'${IMPLEMENTATION}'`,
    2399: `[{1: "BL", 2: h'${filled("b1")}', 4: "1.0", 5: h'${filled("51")}'}]`,
    2401: "h'cfcf'",
    2402: '"sha-256"',
    ...platform,
  };
  const realmClaims = {
    10: `h'c4${filled("00", 63)}'`,
    265: first ? undefined : '"tag:arm.com,2023:realm#1.0.0"',
    44235: `h'${filled("0f", 64)}'`,
    44236: '"sha-256"',
    44237: `h'${key}'`,
    44238: `h'${RIM}'`,
    44239: `[${["e0", "e1", "e2", "e3"].map((octet) => `h'${filled(octet)}'`)}]`,
    44240: '"sha-256"',
    ...realm,
  };
  const member = ({ privateKey }, claims) => {
    const token = `h'${hex(sign1(privateKey, { header: "1: -7", payload: notationOf(claims) }))}'`;
    return cmw ? `[263, ${token}]` : token;
  };
  return cbor(
    `${cmw ? 907 : 399}({44234: ${member(cpak, platformClaims)}, 44241: ${member(realmKey, realmClaims)}})`,
  );
}

const little = (number, size) =>
  Buffer.from(Array.from({ length: size }, (_, at) => (number >> (8 * at)) & 255));

export const spdmBlock = (index, type, value) =>
  Buffer.concat([
    Buffer.of(index, 1),
    little(value.length / 2 + 3, 2),
    Buffer.of(type),
    little(value.length / 2, 2),
    bytesOf(value),
  ]);

export const gpuKey = keyOn("P-384");
export const CHALLENGE = filled("c4");

/** The report of a GPU with VBIOS 96.00.5E.00.01 and driver 535.86. `fields` adds to its opaque data. */
export function gpuReport({ blocks = { 1: "01", 2: "02" }, fields = {}, key = gpuKey, version = "11" } = {}) {
  const record = Buffer.concat(
    Object.entries(blocks).map(([index, octet]) => spdmBlock(index, 1, filled(octet, 48))),
  );
  const all = { 3: hex(Buffer.from("535.86\0")), 6: "005e009601000000", ...fields };
  const opaque = Buffer.concat(
    Object.entries(all).flatMap(([type, value]) => [
      little(type, 2),
      little(value.length / 2, 2),
      bytesOf(value),
    ]),
  );
  const signed = Buffer.concat([
    bytesOf(`${version}e001ff${CHALLENGE}00${version}600000`),
    Buffer.of(Object.keys(blocks).length),
    little(record.length, 3),
    record,
    bytesOf(filled("99")),
    little(opaque.length, 2),
    opaque,
  ]);
  return Buffer.concat([signed, sign("sha384", signed, { key: key.privateKey, dsaEncoding: "ieee-p1363" })]);
}

const text = (tag, value) => tlv(tag, Buffer.from(value));
const nameOf = (name) => tlv(0x30, tlv(0x31, tlv(0x30, "0603550403", text(0x0c, name))));
const ECDSA_SHA256 = "300a06082a8648ce3d040302";

export const extension = (id, value) => tlv(0x30, tlv(6, id), "0101ff", tlv(4, value));
export const fwid = (octet) => tlv(0x30, "0609608648016503040202", tlv(4, filled(octet, 48)));
export const [TCB_INFO, MULTI_TCB_INFO] = ["678105050401", "678105050405"];

/** The DiceTcbInfo of a layer of the vendor "v", with security version 3. */
export const tcbInfo = (layer, fwids, ...more) =>
  tlv(0x30, text(0x80, "v"), "830103", tlv(0x84, Buffer.of(layer)), tlv(0xa6, ...fwids), ...more);

/** A certificate that is valid from 2020 to 2049. Without an issuer, it signs itself. */
export function certified(name, { issuer, extensions = [], ca = true, key = keyOn("P-256") } = {}) {
  const signer = issuer ?? { name, key };
  const all = [...(ca ? [extension("551d13", "30030101ff")] : []), ...extensions];
  const signed = tlv(
    0x30,
    "a003020102020101",
    ECDSA_SHA256,
    nameOf(signer.name),
    tlv(0x30, text(0x17, "200101000000Z"), text(0x17, "490101000000Z")),
    nameOf(name),
    spkiOf(key),
    ...(all.length > 0 ? [tlv(0xa3, tlv(0x30, ...all))] : []),
  );
  return {
    name,
    key,
    der: tlv(0x30, signed, ECDSA_SHA256, tlv(3, "00", sign("sha256", signed, signer.key.privateKey))),
  };
}

export const pemOf = (...certificates) =>
  Buffer.from(
    certificates
      .map(({ der }) => `-----BEGIN CERTIFICATE-----\n${der.toString("base64")}\n-----END CERTIFICATE-----\n`)
      .join(""),
  );

export const root = certified("Root");
export const deviceId = certified("Device", {
  issuer: root,
  extensions: [extension(TCB_INFO, tcbInfo(0, [fwid("d0")]))],
});
export const aliasWith = (...infos) =>
  certified("Alias", {
    issuer: deviceId,
    ca: false,
    extensions: [extension(MULTI_TCB_INFO, tlv(0x30, ...infos))],
  });
export const alias = aliasWith(tcbInfo(1, [fwid("d1")]));
