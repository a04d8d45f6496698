import { createHash, sign } from "node:crypto";
import { corimOf, measured } from "../../support/appraisal.js";
import { bytesOf, certified, filled, keyOn, pemOf, root, spkiOf } from "../devices.js";
import { le, logHeader } from "../tpm/samples.js";

// Quotes at the offsets of Intel's DCAP documents, signed with keys of our own.

export const MRTD = filled("d1", 48);
export const INTEL_SIGNER = "dc9e2a7c6f948f17474e34a7fc43ed030f7c1563f1babddf6340c82e0e54a8c5";
const platformCa = certified("Intel SGX PCK Platform CA", { issuer: root });
export const pck = certified("PCK", { issuer: platformCa, ca: false });
const attestationKey = keyOn("P-256");
export const trusted = { attesterAnchors: [root.der] };

const hash = (name, ...parts) => createHash(name).update(Buffer.concat(parts)).digest();
const signed = (data, { privateKey }) => sign("sha256", data, { key: privateKey, dsaEncoding: "ieee-p1363" });
const sized = (...parts) => Buffer.concat([le(Buffer.concat(parts).length, 4), ...parts]);

/** What is measured into each RTMR. */
export const boot = [["config"], ["shim", "kernel"], ["initrd"], []];
export const extended = (texts) =>
  texts.reduce((value, text) => hash("sha384", value, hash("sha384", Buffer.from(text))), Buffer.alloc(48));

export function ccelOf(registers = boot) {
  const events = registers.flatMap((texts, number) =>
    texts.map((text) =>
      Buffer.concat([
        le(number + 1, 4),
        le(13, 4),
        le(1, 4),
        le(0x0c, 2),
        hash("sha384", Buffer.from(text)),
        sized(Buffer.from(text)),
      ]),
    ),
  );
  return Buffer.concat([logHeader({ banks: [[0x0c, 48]] }), ...events, Buffer.alloc(64, 0xff)]);
}

export function quoteOf({
  version = 4,
  type = 3,
  attributes = 0,
  svn = "040102",
  registers = boot,
  signer = INTEL_SIGNER,
  enclaveFlags = 0x15,
  key = attestationKey,
  chain = pemOf(pck, platformCa, root),
} = {}) {
  const body = Buffer.alloc(version === 4 ? 584 : ({ 2: 584, 3: 648 }[type] ?? 885));
  body.set(bytesOf(svn));
  body[120] = attributes;
  body.set(bytesOf("e70206"), 128);
  body.set(bytesOf(MRTD), 136);
  body.set(Buffer.concat(registers.map(extended)), 328);
  body[520] = 0xc4;
  const header = Buffer.concat([
    le(version, 2),
    bytesOf("02008100000000000000939a7233f79c4ca9940a0db3957f0607"),
    Buffer.alloc(20),
  ]);
  const quoted = Buffer.concat([header, ...(version === 4 ? [body] : [le(type, 2), sized(body)])]);

  const authenticationData = Buffer.alloc(32, 7);
  const enclave = Buffer.alloc(384);
  enclave[48] = enclaveFlags;
  enclave.set(bytesOf(signer), 128);
  enclave[256] = 2;
  enclave.set(hash("sha256", spkiOf(attestationKey).subarray(-64), authenticationData), 320);
  const platform = [le(chain ? 5 : 3, 2), sized(chain || Buffer.alloc(0))];
  const certification = sized(enclave, signed(enclave, pck.key), le(32, 2), authenticationData, ...platform);
  return Buffer.concat([
    quoted,
    sized(signed(quoted, key), spkiOf(key).subarray(-64), le(6, 2), certification),
  ]);
}

export const TDX = '{0: {1: "Intel", 2: "TDX"}}';
export const digestUnder = (key, value) => `{0: "${key}", 1: {2: [[7, h'${value}']]}}`;
export const referenceOf = (...more) => corimOf(measured([digestUnder("MRTD", MRTD), ...more].join(), TDX));
