import { concat } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import type { Period } from "../../formats/common/validity.js";
import { AnchorFormat } from "../../formats/cots/anchor-format.js";
import type { Store } from "../../formats/cots/cots.js";
import { parsePublicKey, sameKey } from "../keys/public-key.js";
import type { Certificate } from "./certificate.js";
import { parseCertificate } from "./certificate.js";
import { distinguishedName } from "./certificates.js";
import {
  childrenOf,
  countOf,
  Der,
  type DerItem,
  derItem,
  expectDer,
  MalformedDer,
  unlessMalformed,
} from "./der-item.js";
import { type Name, nameOf } from "./names.js";

/** A trust anchor: a certificate, or a bare key. */
export interface Anchor {
  readonly file: string;
  readonly description: string;
  readonly publicKey: PublicKey;
  readonly certificate?: Certificate;
  /** The name of a TrustAnchorInfo. The certificates that its key signs must have it as their issuer. */
  readonly name?: Name;
  /**
   * Set for a key that may sign content but no certificates, such as a TrustAnchorInfo without path controls (RFC 5914,
   * section 2.5).
   */
  readonly issuesNone?: boolean;
  readonly nameConstraints?: Uint8Array;
  readonly pathLength?: number;
  /** The CoTS store that it came from, which limits what it vouches for. */
  readonly store?: Store;
  /** The validity periods of the CoRIM that holds the store. */
  readonly periods?: readonly Period[];
}

export function certificateAnchor(certificate: Certificate, file: string): Anchor {
  return {
    file,
    certificate,
    publicKey: certificate.publicKey,
    description: distinguishedName(certificate.subject),
  };
}

export function keyAnchor(publicKey: PublicKey, file: string): Anchor {
  return { file, publicKey, description: `a key in ${file}` };
}

/** The anchors and the CAs of a CoTS store. In place of an anchor that cannot be used stands the reason, as text. */
export function keysOfStore(
  { keys }: Store,
  file: string,
): { anchors: (Anchor | string)[]; cas: Certificate[] } {
  return {
    anchors: keys.tas.map(({ format, data }) => storeAnchor(Number(format), data, file)),
    cas: (keys.cas ?? []).flatMap((der) => parseCertificate(der) ?? []),
  };
}

function storeAnchor(format: number, der: Uint8Array, file: string): Anchor | string {
  const anchor = unlessMalformed(() => {
    if (format === AnchorFormat.certificate) return certificateAnchor(certificateOf(der), file);
    if (format === AnchorFormat.publicKey) return keyAnchor(keyOf(derItem(der)), file);
    return format === AnchorFormat.trustAnchorInfo
      ? trustAnchorInfo(derItem(der), file)
      : `is of the unknown format ${format}`;
  });
  return anchor ?? "cannot be read";
}

function certificateOf(der: Uint8Array): Certificate {
  const certificate = parseCertificate(der);
  if (!certificate) throw new MalformedDer();
  return certificate;
}

function keyOf({ bytes }: DerItem): PublicKey {
  const key = parsePublicKey(bytes);
  if (!key) throw new MalformedDer();
  return key;
}

/** RFC 5914, section 2. */
function trustAnchorInfo(item: DerItem, file: string): Anchor | string {
  const fields = childrenOf(item.tag === 0xa2 ? derItem(item.content) : item);
  const [key, , ...rest] = fields.slice(fields[0]?.tag === Der.integer ? 1 : 0);
  const publicKey = keyOf(expectDer(key));
  if (rest.some(({ tag }) => tag === 0xa1)) return "has extensions, which cannot be judged";
  const controls = rest.find(({ tag }) => tag === Der.sequence);
  if (!controls) return { ...keyAnchor(publicKey, file), issuesNone: true };

  const [name, ...limits] = childrenOf(controls);
  const [embedded, nameConstraints, pathLength] = [0xa0, 0xa3, 0x84].map((tag) =>
    limits.find((limit) => limit.tag === tag),
  );
  if (limits.some((limit) => ![embedded, nameConstraints, pathLength].includes(limit))) {
    return "limits certificate policies, which cannot be judged";
  }
  // The certificate has an implicit tag here, so its own SEQUENCE tag is put back.
  const certificate =
    embedded && certificateOf(concat([Uint8Array.of(Der.sequence), embedded.bytes.subarray(1)]));
  if (certificate && !sameKey(certificate.publicKey, publicKey)) return "holds a certificate for another key";
  const subject = nameOf(name);
  return {
    ...(certificate
      ? certificateAnchor(certificate, file)
      : {
          file,
          publicKey,
          description: `the key of "${subject.attributes.map(({ text }) => text).join(", ")}"`,
        }),
    name: subject,
    nameConstraints: nameConstraints?.content,
    pathLength: pathLength && countOf(pathLength),
  };
}
