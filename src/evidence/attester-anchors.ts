import { fromBase64, sameBytes, toHex } from "../core/bytes.js";
import { measuringAlgorithm } from "../core/digests.js";
import { host } from "../core/host.js";
import { pemBlocks } from "../core/pem.js";
import type { Environment } from "../formats/comid/environment.js";
import type { VerificationKey } from "../formats/comid/verification-key.js";
import type { Digest } from "../formats/common/digest.js";
import { outsidePeriod } from "../formats/common/validity.js";
import type { Store } from "../formats/cots/cots.js";
import { publicKeyOfCose } from "../signing/keys/cose-key.js";
import { parsePublicKey } from "../signing/keys/public-key.js";
import { unjudgedPartOf } from "../signing/trust/store-scope.js";
import { readTrustAnchors, requireUsableAnchors } from "../signing/trust/trust-anchors.js";
import { type Anchor, certificateAnchor, keyAnchor, keysOfStore } from "../signing/x509/anchor.js";
import { type Certificate, parseCertificate } from "../signing/x509/certificate.js";
import { isValidCa } from "../signing/x509/issuance.js";
import type { AnchorClasses, AttesterTrust } from "./format.js";
import type { TriplePlace } from "./summary.js";

export interface AttesterAnchor extends Anchor {
  /** Where the attestation-key triple with this key is. */
  readonly place?: TriplePlace;
  /** The environment of that triple. */
  readonly environment?: Environment;
  readonly classes?: AnchorClasses;
}

export interface AttesterAnchors {
  readonly anchors: AttesterAnchor[];
  readonly intermediates: Certificate[];
  /** Why some keys or stores are not among them. */
  readonly unusable: string[];
}

/** The purposes of a CoTS store that are about evidence. */
const purposes = ["eat", "key-attestation", "certificate"];

/**
 * Reads --attester-anchors, without the stores that have expired or are for something else. Returns nothing if none
 * were given.
 */
export async function givenAnchors(
  environments: readonly Environment[],
  trust: AttesterTrust,
): Promise<AttesterAnchors | undefined> {
  const { given, report, at = new Date() } = trust;
  if (!given.anchors?.length) return undefined;
  const { anchors: all, intermediates, refused } = await readTrustAnchors(given.anchors, [], report);
  const anchors = all.filter(({ store, periods = [], file }) => {
    const lapsed = periods.map((period) => outsidePeriod(period, at)?.message).find(Boolean);
    const reason = lapsed ?? (store && outsideScope(store, environments, trust));
    if (reason) refused.push({ code: "store-scope", message: `a store is not used: ${reason}`, file });
    return !reason;
  });
  requireUsableAnchors({ anchors, refused }, report);
  const limited = anchors.map((anchor) => ({
    ...anchor,
    classes: anchor.store && classesOf(anchor.store, environments, trust),
  }));
  return { anchors: withClassesOfAllStores(limited), intermediates, unusable: [] };
}

/** Which of the manifests' keys and stores apply to an attester, and what they may vouch for. */
export interface AnchorChoice {
  /** The environments whose attestation-key triples and stores apply. */
  readonly environments?: readonly Environment[];
  /** Set where a triple counts only if it is about exactly such an environment, and not about its whole class. */
  readonly exactly?: boolean;
  /**
   * Set where the attester's key also signs data that its host chooses, such as a certificate for the host's own key.
   * A key without a certificate is then never taken for a CA.
   */
  readonly signsForItsHost?: boolean;
}

/** The keys and roots that the manifests have for an attester. A thumbprint picks one of the `offered` certificates. */
export function endorsedAnchors(
  { environments = [], exactly, signsForItsHost }: AnchorChoice,
  offered: readonly Certificate[],
  trust: AttesterTrust,
): AttesterAnchors {
  const found: AttesterAnchors = { anchors: [], intermediates: [], unusable: [] };
  const triples = environments.flatMap(
    (environment) => (exactly ? trust.keysFor(environment) : trust.keysApplyingTo(environment)).triples,
  );
  for (const { keys, place, environment, obstacle } of triples) {
    for (const key of keys) {
      const [first, ...above] = obstacle ? [] : itemsOf(key, offered);
      const anchor = first && anchorOf(first, place.file);
      if (anchor) found.anchors.push({ ...anchor, place, environment });
      else
        found.unusable.push(
          `the attestation key in ${place.file} cannot be used (${obstacle ?? whyUnusable(key)})`,
        );
      // The rest of a path is not trusted, since its CAs have certified other attesters too.
      found.intermediates.push(...above.flatMap((der) => parseCertificate(der) ?? []));
    }
  }
  for (const { store, file, obstacle } of trust.stores) {
    const reason = obstacle ?? outsideScope(store, environments, trust);
    if (reason) found.unusable.push(`the store in ${file} is not used (${reason})`);
    else addStore(store, file, classesOf(store, environments, trust), found);
  }
  const anchors = [
    ...withoutSharedEnvironments(
      found.anchors.filter(({ place }) => place),
      trust,
    ),
    ...withClassesOfAllStores(found.anchors.filter(({ place }) => !place)),
  ];
  return { ...found, anchors: signsForItsHost ? anchors.map(onlyAsSigner) : anchors };
}

/** A certificate says for itself whether it is a CA, and so does a TrustAnchorInfo with a name. */
function onlyAsSigner(anchor: AttesterAnchor): AttesterAnchor {
  return anchor.certificate || anchor.name ? anchor : { ...anchor, issuesNone: true };
}

function whyUnusable(key: VerificationKey): string {
  const isThumbprint = "type" in key && (key.type === "thumbprint" || key.type === "cert-thumbprint");
  return isThumbprint ? "no certificate at hand has its thumbprint" : "it is no public key or certificate";
}

function addStore(store: Store, file: string, classes: AnchorClasses | undefined, to: AttesterAnchors): void {
  const { anchors, cas } = keysOfStore(store, file);
  for (const anchor of anchors) {
    if (typeof anchor === "string") to.unusable.push(`an anchor of the store in ${file} ${anchor}`);
    else to.anchors.push({ ...anchor, classes });
  }
  to.intermediates.push(...cas);
}

function outsideScope(
  store: Store,
  environments: readonly Environment[],
  trust: AttesterTrust,
): string | undefined {
  // Whoever gives a manifest for an appraisal has chosen its stores, whatever their names.
  const names = store.environments.flatMap(({ namedtastore }) => namedtastore ?? []);
  const unjudged =
    unjudgedPartOf(store, names) ?? ((store.permclaims ?? store.exclclaims) && "limits on claims");
  if (unjudged) return `it has ${unjudged}, which cannot be judged`;
  if (store.purposes && !purposes.some((purpose) => store.purposes?.includes(purpose)))
    return `it has none of the purposes ${purposes.join(", ")}`;
  const covers = store.environments.length === 0 || coveringGroups(store, environments, trust).length > 0;
  return covers ? undefined : "it is for other environments";
}

function coveringGroups(
  store: Store,
  environments: readonly Environment[],
  { applies }: AttesterTrust,
): Store["environments"] {
  return store.environments.filter(
    ({ environment, swidtag }) =>
      !swidtag && (!environment || environments.some((own) => applies(environment, own))),
  );
}

/** Every class that a store lists, or nothing if it applies whatever the class. */
function classesOf(
  store: Store,
  environments: readonly Environment[],
  trust: AttesterTrust,
): AnchorClasses | undefined {
  const isLimited =
    store.environments.length > 0 &&
    coveringGroups(store, environments, trust).every(({ environment }) => environment?.class);
  return isLimited ? store.environments.flatMap(({ environment }) => environment?.class ?? []) : undefined;
}

/** A key that is in several stores vouches for the classes of them all, whichever store is tried first. */
function withClassesOfAllStores(anchors: readonly AttesterAnchor[]): AttesterAnchor[] {
  return groupedByKey(anchors).flatMap((same) => {
    const lists = [...new Set(same.map(({ classes }) => classes))];
    const classes = lists.every((list) => list !== undefined) ? lists.flat() : undefined;
    return same.map((anchor) => ({ ...anchor, classes }));
  });
}

/** A CA that is in the triples of several environments does not tell them apart, so it counts like a store for all. */
function withoutSharedEnvironments(
  anchors: readonly AttesterAnchor[],
  { applies }: AttesterTrust,
): AttesterAnchor[] {
  const shared = new Map<AttesterAnchor, AnchorClasses | undefined>();
  for (const same of groupedByKey(
    anchors.filter(({ certificate }) => certificate && isValidCa(certificate)),
  )) {
    const environments = same.flatMap(({ environment }) => environment ?? []);
    const [first = {}] = environments;
    if (environments.every((one) => applies(one, first) && applies(first, one))) continue;
    const classes = environments.flatMap((one) => one.class ?? []);
    for (const anchor of same) shared.set(anchor, classes.length === same.length ? classes : undefined);
  }
  return anchors.map((anchor) =>
    shared.has(anchor) ? { ...anchor, environment: undefined, classes: shared.get(anchor) } : anchor,
  );
}

function groupedByKey(anchors: readonly AttesterAnchor[]): AttesterAnchor[][] {
  const groups = new Map<string, AttesterAnchor[]>();
  for (const anchor of anchors) {
    const key = toHex(anchor.publicKey.spki);
    if (!groups.get(key)?.push(anchor)) groups.set(key, [anchor]);
  }
  return [...groups.values()];
}

function anchorOf(der: Uint8Array, file: string): Anchor | undefined {
  const certificate = parseCertificate(der);
  if (certificate) return certificateAnchor(certificate, file);
  const publicKey = parsePublicKey(der);
  return publicKey && keyAnchor(publicKey, file);
}

/** The DER of a key or a certificate, and then that of any CAs above it. */
function itemsOf(key: VerificationKey, offered: readonly Certificate[]): Uint8Array[] {
  if ("key" in key) return [key.key, ...(key.chain ?? [])].flatMap(fromText);
  if (!("type" in key)) return [];
  switch (key.type) {
    case "pkix-base64-key":
    case "pkix-base64-cert":
    case "pkix-base64-cert-path":
      return fromText(key.value);
    case "pkix-asn1der-cert":
      return [key.value];
    case "cose-key": {
      const spki = publicKeyOfCose(key.value)?.spki;
      return spki ? [spki] : [];
    }
    case "thumbprint":
      return offered.map(({ publicKey }) => publicKey.spki).filter((spki) => hasDigest(spki, key.value));
    case "cert-thumbprint":
      return offered.map(({ raw }) => raw).filter((raw) => hasDigest(raw, key.value));
    default:
      return [];
  }
}

function fromText(text: string): Uint8Array[] {
  const blocks = pemBlocks(text);
  const items = blocks.length > 0 ? blocks.map(({ der }) => der) : [fromBase64(text)];
  // A damaged first block must not make the CA above it the anchor.
  return items.every((der) => der !== undefined) ? items : [];
}

function hasDigest(bytes: Uint8Array, { algorithm, value }: Digest): boolean {
  const hash = measuringAlgorithm(algorithm);
  return hash !== undefined && sameBytes(host.crypto.digest(hash, bytes), value);
}
