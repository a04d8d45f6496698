import { sameBytes, toHex } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { hashes } from "../keys/digests.js";
import { unbundledItems } from "./bundle.js";
import {
  childrenOf,
  countOf,
  Der,
  type DerItem,
  derItem,
  expectDer,
  extensionsOf,
  MalformedDer,
  secondsOfTime,
  timeText,
  unlessMalformed,
  type X509Extension,
} from "./der-item.js";
import { hasLabel, wrongKindOfItems } from "./file-kind.js";
import { type Name, nameOf } from "./names.js";
import { isSignedBy, type SignedDer, schemeIn } from "./signature-algorithms.js";

/** A certificate revocation list (RFC 5280, section 5). Nothing in it has been checked. */
export interface Crl extends SignedDer {
  readonly file: string;
  readonly issuer: Name;
  readonly thisUpdate: number;
  readonly nextUpdate?: number;
  readonly extensions: ReadonlyMap<string, X509Extension>;
  /** By `serialKey`. A careless issuer may list a number twice. */
  readonly entries: ReadonlyMap<string, readonly CrlEntry[]>;
}

export interface CrlEntry {
  /** The revocation date, or the invalidity date where that is earlier. */
  readonly since: number;
  readonly date: number;
  readonly reason?: number;
  /** In an indirect CRL: the names of the CA that issued the certificate. */
  readonly certificateIssuers?: readonly Name[];
  /** Whether it has a critical extension other than the reason, such as the certificate issuer of an indirect CRL. */
  readonly hasCriticalExtension: boolean;
}

const [REASON_CODE, INVALIDITY_DATE, CERTIFICATE_ISSUER] = ["2.5.29.21", "2.5.29.24", "2.5.29.29"];
const DIRECTORY_NAME = 0xa4;

/** Every CRL in a PEM, DER or PKCS #7 file. There is at least one. */
export function readCrls(content: Content): Crl[] {
  const { file } = content;
  const items = unbundledItems(content).filter((item) => hasLabel(item, "X509 CRL"));
  const crls = items.map(({ der }) => der && unlessMalformed(() => parseCrl(der, file)));
  if (items.length === 0 || (!crls[0] && items[0]?.label === "")) throw wrongKindOfItems(content, "a CRL");
  if (crls.every((crl) => crl !== undefined)) return crls;
  throw failure("crl-invalid", `CRL ${crls.indexOf(undefined) + 1} is damaged or cut short; fetch it again`, {
    file,
  });
}

/** A key for a serial number that is the same however the number is padded. */
export function serialKey({ content }: DerItem): string {
  const sign = (content[0] ?? 0) >= 0x80 ? "-" : "";
  return sign + toHex(content).replace(sign ? /^(?:ff)+/ : /^(?:00)+/, "");
}

function parseCrl(der: Uint8Array, file: string): Crl {
  const [list, algorithm, signature, ...more] = childrenOf(derItem(der));
  const fields = childrenOf(list);
  const take = (...tags: number[]): DerItem | undefined =>
    tags.includes(fields[0]?.tag ?? 0) ? fields.shift() : undefined;
  take(Der.integer);
  const innerAlgorithm = expectDer(take(Der.sequence));
  const issuer = nameOf(take(Der.sequence));
  const [thisUpdate, nextUpdate] = [
    take(Der.utcTime, Der.generalizedTime),
    take(Der.utcTime, Der.generalizedTime),
  ];
  const [revoked, extensions] = [take(Der.sequence), take(0xa0)];
  const { content: bits } = expectDer(signature, Der.bitString);
  if (
    fields.length + more.length > 0 ||
    bits[0] !== 0 ||
    !sameBytes(innerAlgorithm.bytes, expectDer(algorithm).bytes)
  ) {
    throw new MalformedDer();
  }
  return {
    file,
    issuer,
    thisUpdate: timeOf(thisUpdate),
    nextUpdate: nextUpdate && timeOf(nextUpdate),
    extensions: extensionsOf(extensions && derItem(extensions.content)),
    entries: entriesOf(revoked),
    signed: expectDer(list).bytes,
    algorithm: innerAlgorithm,
    signature: bits.subarray(1),
  };
}

function entriesOf(list: DerItem | undefined): Map<string, CrlEntry[]> {
  const entries = new Map<string, CrlEntry[]>();
  let previous: CrlEntry | undefined;
  for (const item of list ? childrenOf(list) : []) {
    const [serial, entry] = parseEntry(item, previous);
    previous = entry;
    if (!entries.get(serial)?.push(entry)) entries.set(serial, [entry]);
  }
  return entries;
}

/** An entry without a certificate issuer has that of the one before it (RFC 5280, section 5.3.3). */
function parseEntry(item: DerItem, previous: CrlEntry | undefined): [string, CrlEntry] {
  const [serialNumber, date, list] = childrenOf(item);
  const extensions = extensionsOf(list);
  const reason = extensions.get(REASON_CODE);
  const issuer = extensions.get(CERTIFICATE_ISSUER);
  const invalidity = extensions.get(INVALIDITY_DATE);
  const invalidSince = invalidity && unlessMalformed(() => timeOf(derItem(invalidity.value)));
  const revokedOn = timeOf(date);
  return [
    serialKey(expectDer(serialNumber, Der.integer)),
    {
      since: Math.min(revokedOn, invalidSince ?? revokedOn),
      date: revokedOn,
      reason: reason && countOf(derItem(reason.value)),
      certificateIssuers: issuer ? directoryNamesIn(issuer) : previous?.certificateIssuers,
      hasCriticalExtension: [...extensions].some(([id, { critical }]) => critical && id !== REASON_CODE),
    },
  ];
}

function directoryNamesIn({ value }: X509Extension): Name[] | undefined {
  return unlessMalformed(() =>
    childrenOf(derItem(value))
      .filter(({ tag }) => tag === DIRECTORY_NAME)
      .map(({ content }) => nameOf(derItem(content))),
  );
}

function timeOf(item: DerItem | undefined): number {
  return secondsOfTime(timeText(expectDer(item)));
}

const acceptedHashes: readonly string[] = hashes;

/** Whether this key signed the CRL. Returns nothing if the algorithm is weak or not known. */
export async function isCrlSignedBy(crl: Crl, key: PublicKey): Promise<boolean | undefined> {
  const scheme = schemeIn(crl);
  if (!scheme || scheme.name === "DSA") return undefined;
  if ("hash" in scheme && !acceptedHashes.includes(scheme.hash)) return undefined;
  if (scheme.name === "RSA-PSS" && scheme.maskHash !== scheme.hash) return undefined;
  return isSignedBy(crl, key);
}
