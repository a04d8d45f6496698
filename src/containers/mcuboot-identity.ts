import { CborReader } from "../cbor/reader.js";
import { scan } from "../cbor/scan.js";
import { viewOf } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import { host } from "../core/host.js";
import type { Note } from "./container.js";
import { readLayout, readMcuboot, type Tlv } from "./mcuboot.js";
import { InvalidFormat, type Source, viewAt } from "./source.js";

// The values that a device reports for an MCUboot image, besides its hash: version, security counter and signer id.

const IMAGE_TLV_KEYHASH = 0x01;
const IMAGE_TLV_PUBKEY = 0x02;
const IMAGE_TLV_SEC_CNT = 0x50;
const IMAGE_TLV_BOOT_RECORD = 0x60;
/** Where `ih_ver` is in the header. */
const VERSION_AT = 20;
/** Keys of a PSA software component, which is what a boot record holds. */
const [SW_VERSION, SIGNER_ID] = [4, 5];

/**
 * A value from the image's boot record. The loader reports that record unchanged, except for the hash, so its values
 * win over those in the header and the other TLVs.
 */
function inBootRecord(protectedTlvs: readonly Tlv[], key: number): unknown {
  const tlv = onlyOne(protectedTlvs, [IMAGE_TLV_BOOT_RECORD], "boot record");
  if (!tlv) return undefined;
  const record = scan(new CborReader(tlv.value)).fatal ? undefined : new CborReader(tlv.value).value();
  if (record instanceof Map) return record.get(key);
  throw new InvalidFormat("the boot record is no CBOR map", tlv.at);
}

function onlyOne(tlvs: readonly Tlv[], types: readonly number[], what: string): Tlv | undefined {
  const [tlv, second] = tlvs.filter(({ type }) => types.includes(type));
  if (!second) return tlv;
  const message = `the image has more than one ${what}, so it is not certain which one a device reports; write the value out`;
  throw failure("duplicate-key", message, { offset: second.at });
}

/** The image's version, as imgtool writes it into a boot record: without the build number. */
export function imageVersion(image: Source): string {
  const { protectedTlvs, little } = readLayout(image);
  const recorded = inBootRecord(protectedTlvs, SW_VERSION);
  if (typeof recorded === "string") return recorded;
  const version = viewAt(image, VERSION_AT, 4, "the image's version");
  return [version.getUint8(0), version.getUint8(1), version.getUint16(2, little)].join(".");
}

/** The image's security counter. The loader uses only one in the protected TLVs, which the signature covers. */
export function securityCounter(image: Source): number {
  const { protectedTlvs, little } = readLayout(image);
  const tlv = onlyOne(protectedTlvs, [IMAGE_TLV_SEC_CNT], "security counter");
  if (!tlv) {
    const message =
      "the image has no security counter; sign it with imgtool's --security-counter, or write the SVN out";
    throw failure("missing-key", message);
  }
  if (tlv.value.length !== 4)
    throw new InvalidFormat(`the security counter has ${tlv.value.length} bytes`, tlv.at);
  return viewOf(tlv.value).getUint32(0, little);
}

/** The hash of the public key that the image is signed with. */
export function signerId(image: Source, note: Note): Uint8Array {
  const { protectedTlvs, tlvs } = readLayout(image);
  const recorded = inBootRecord(protectedTlvs, SIGNER_ID);
  if (recorded instanceof Uint8Array) {
    if (recorded.every((octet) => octet === 0)) {
      const message =
        "the boot record was made without a key, so a device reports zeros as the signer id; sign the image with --key";
      note({ code: "signature-missing", severity: "warning", message });
    }
    return recorded;
  }
  const key = onlyOne(tlvs, [IMAGE_TLV_KEYHASH, IMAGE_TLV_PUBKEY], "key");
  if (key?.type === IMAGE_TLV_KEYHASH) return key.value;
  const algorithm = readMcuboot(image).storedDigests?.()[0]?.algorithm;
  if (key && algorithm) return host.crypto.digest(algorithm, key.value);
  throw failure("signature-missing", "the image names no key; name the signed image, or the file of its key");
}
