import { filterAwaited } from "../core/awaited.js";
import type { PublicKey } from "../core/crypto.js";
import { limits } from "../core/limits.js";
import { toPem } from "../core/pem.js";
import { Report } from "../core/report.js";
import { readKey } from "../signing/keys/keys.js";
import { sameKey } from "../signing/keys/public-key.js";
import type { Certificate } from "../signing/x509/certificate.js";
import { distinctObjections, keyObjections, type Objection } from "../signing/x509/certificate-rules.js";
import { describeCertificate, readCertificates } from "../signing/x509/certificates.js";
import { isValidCa } from "../signing/x509/issuance.js";
import { certificatesWithAnchor, findPath } from "../signing/x509/path.js";
import { constraintObjections } from "../signing/x509/path-constraints.js";
import type { PathPurpose } from "../signing/x509/purposes.js";
import {
  type AnchorChoice,
  type AttesterAnchor,
  type AttesterAnchors,
  endorsedAnchors,
  givenAnchors,
} from "./attester-anchors.js";
import type { AttesterTrust, Authenticity } from "./format.js";
import { refuted, unproven } from "./unproven.js";

/** What a format of evidence tells `authenticateAttester` about the signer. */
export interface Attester extends AnchorChoice {
  /** What is signed, such as "the report". */
  readonly noun: string;
  /** The certificates that the evidence carries, the signer's first. */
  readonly chain?: readonly Certificate[];
  readonly purpose: PathPurpose;
  signs(key: PublicKey): Promise<boolean>;
  /** The format's own rules for the certificates from the signer to the anchor, or for the signer's alone. */
  judge?(path: readonly Certificate[]): readonly Objection[];
  /** The advice for when no key or root is known, such as "give AMD's ARK with --attester-anchors". */
  readonly needs: string;
}

/** The certificates that came with the evidence or were given beside it. That does not make them trusted. */
interface Offered {
  readonly all: readonly Certificate[];
  /** The certificates whose key made the signature. */
  readonly signers: readonly Certificate[];
}

type AttesterOutcome = Authenticity | readonly Objection[];

/**
 * Decides whether a trusted key signed the evidence. If the caller gave a key or anchors, the evidence must verify
 * under those. Otherwise the attestation-key triples and the stores of the manifests decide.
 */
export async function authenticateAttester(attester: Attester, trust: AttesterTrust): Promise<Authenticity> {
  const outcome = await decide(attester, trust);
  if ("signature" in outcome) return outcome;
  for (const { code, message } of distinctObjections(outcome))
    trust.report.error(code, message, { file: trust.file });
  return refuted;
}

async function decide(attester: Attester, trust: AttesterTrust): Promise<AttesterOutcome> {
  const { noun, chain = [], needs } = attester;
  const given = await givenAnchors(attester.environments ?? [], trust);
  const all = [
    ...chain,
    ...(trust.given.certificates ?? []).flatMap(readCertificates),
    ...(await keyCertificates(trust)),
    // The signer's own certificate may be the anchor.
    ...(given?.anchors ?? []).flatMap(({ certificate }) =>
      certificate && !isValidCa(certificate) ? certificate : [],
    ),
  ];
  if (chain.length > limits.chain)
    return [
      {
        code: "limit-chain",
        message: `${noun} comes with more than ${limits.chain} certificates; get it again`,
      },
    ];
  const candidates = chain.length > 0 ? chain.slice(0, 1) : all;
  const signers = await filterAwaited(candidates, ({ publicKey }) => attester.signs(publicKey));
  // The signature is called invalid only if there is a certificate that should have fitted it, which a CA's need not.
  const meant = chain[0] ?? candidates.find((certificate) => !isValidCa(certificate));
  if (meant && signers.length === 0)
    return [notSignedBy(`the key of ${describeCertificate(meant)}`, attester)];
  const offered = { all, signers };

  if (trust.given.key) return byGivenKey(attester, offered, given, trust);
  if (given && signers.length > 0) return byPath(attester, offered, given, trust);
  const endorsed = endorsedAnchors(attester, all, trust);
  const outcome = await byManifests(attester, offered, endorsed, trust);
  if (outcome && given && "signature" in outcome)
    return alsoByAnchors(attester, outcome, [...all, ...endorsed.intermediates], given, trust);
  if (outcome) return outcome;
  const objections = signers[0] ? (attester.judge?.([signers[0]]) ?? []) : [];
  if (objections.length > 0) return objections;
  const cause = signers[0]
    ? `no trusted root or key is known for ${describeCertificate(signers[0])}, which signed ${noun}`
    : `no key is known that may have signed ${noun}`;
  return unproven(`${[cause, ...endorsed.unusable.slice(0, 1)].join("; ")}; ${needs}`);
}

/** `--attester-key` may be a certificate, which the format's rules then apply to. */
async function keyCertificates({ given: { key } }: AttesterTrust): Promise<Certificate[]> {
  return (key && (await new Report().attempt(() => readCertificates(key)))) ?? [];
}

async function byGivenKey(
  attester: Attester,
  offered: Offered,
  anchors: AttesterAnchors | undefined,
  trust: AttesterTrust,
): Promise<AttesterOutcome> {
  const { file, publicKey } = await readKey(trust.given.key as NonNullable<typeof trust.given.key>);
  const description = `the key in ${file}`;
  if (!(await attester.signs(publicKey))) return [notSignedBy(description, attester)];
  if (!anchors) {
    // A triple with this key tells which environment the evidence is about.
    const { place, environment, classes } =
      endorsedAnchors(attester, offered.all, trust).anchors.find((one) =>
        sameKey(one.publicKey, publicKey),
      ) ?? {};
    const anchor = { file, publicKey, description, place, environment, classes };
    const trusted = (await keyCertificates(trust)).find((one) => sameKey(one.publicKey, publicKey));
    return byKey(attester, offered, anchor, trusted);
  }
  const signers = offered.signers.filter((signer) => sameKey(signer.publicKey, publicKey));
  if (signers.length > 0) return byPath(attester, { ...offered, signers }, anchors, trust);
  return [withoutCertificate(description)];
}

/** Checks the caller's anchors too, for evidence that a manifest's key has verified. That key does not replace them. */
async function alsoByAnchors(
  attester: Attester,
  { path = [], key, environment }: Authenticity,
  all: readonly Certificate[],
  anchors: AttesterAnchors,
  trust: AttesterTrust,
): Promise<AttesterOutcome> {
  if (path.length === 0) return [withoutCertificate(`the manifests' key for ${attester.noun}`)];
  const outcome = await byPath(attester, { all, signers: path.slice(0, 1) }, anchors, trust);
  return "signature" in outcome ? { ...outcome, ...(key && { key, environment }) } : outcome;
}

function withoutCertificate(key: string): Objection {
  const message = `${key} has no certificate that could lead to --attester-anchors; give one with --attester-certs, or leave the anchors out`;
  return { code: "chain-missing", message };
}

/** Tries the keys and roots of the manifests. Returns nothing if they have none that could be tried. */
async function byManifests(
  attester: Attester,
  offered: Offered,
  endorsed: AttesterAnchors,
  trust: AttesterTrust,
): Promise<AttesterOutcome | undefined> {
  const { anchors } = endorsed;
  const objections: Objection[] = [];
  for (const anchor of await filterAwaited(anchors, ({ publicKey }) => attester.signs(publicKey))) {
    const { certificate } = anchor;
    const outcome = certificate
      ? await byPath(
          attester,
          { ...offered, signers: [certificate] },
          { ...endorsed, anchors: [anchor] },
          trust,
        )
      : byKey(attester, offered, anchor);
    if ("signature" in outcome) return outcome;
    objections.push(...outcome);
  }
  if (objections.length > 0) return objections;
  if (anchors.length > 0 && offered.signers.length > 0) return byPath(attester, offered, endorsed, trust);
  // A root cannot be tried without the signer's certificate. But an attestation key has been tried above, and failed.
  const tried = anchors.find(({ place, certificate }) => place && !(certificate && isValidCa(certificate)));
  return tried && [notSignedBy(`the attestation key in ${tried.file}`, attester)];
}

/**
 * Accepts evidence that a directly trusted key has signed. `trusted` is the certificate in which the user gave that
 * key. Anyone can write another certificate for the key, so such a certificate can make the evidence fail, but never
 * pass.
 */
function byKey(
  attester: Attester,
  { all }: Offered,
  anchor: AttesterAnchor,
  trusted?: Certificate,
): AttesterOutcome {
  const own = all.filter(({ publicKey }) => sameKey(publicKey, anchor.publicKey));
  const objections = [...keyObjections(anchor), ...own.flatMap((one) => attester.judge?.([one]) ?? [])];
  if (objections.length > 0) return objections;
  const notChecked = own.length > 0 ? ["the attester's certificate chain: its key is trusted as it is"] : [];
  return { ...verified([anchor.publicKey], anchor), notChecked, ...(trusted && { path: [trusted] }) };
}

async function byPath(
  attester: Attester,
  { all, signers }: Offered,
  { anchors, intermediates }: AttesterAnchors,
  { at = new Date() }: AttesterTrust,
): Promise<AttesterOutcome> {
  const objections: Objection[] = [];
  for (const signer of signers) {
    const found = await findPath({
      signer,
      others: [...all, ...intermediates],
      anchors,
      at,
      purpose: attester.purpose,
      judge: async (path) => [
        ...constraintObjections(path),
        ...(attester.judge?.(certificatesWithAnchor(path)) ?? []),
      ],
    });
    if (Array.isArray(found)) {
      objections.push(...found.map(withAttesterFlags));
      continue;
    }
    const keys = [...found.certificates, found.anchor].map(({ publicKey }) => publicKey);
    return {
      ...verified(keys, found.anchor),
      anchor: found.anchor.description,
      path: certificatesWithAnchor(found),
      notChecked: ["whether a certificate of the attester is revoked"],
    };
  }
  return objections;
}

function verified(
  keys: readonly PublicKey[],
  { place, environment, classes }: AttesterAnchor,
): Omit<Authenticity, "notChecked"> {
  const authority = keys.map(({ spki }) => ({
    type: "pkix-base64-key" as const,
    value: toPem("PUBLIC KEY", spki),
  }));
  return {
    signature: "verified",
    authority,
    ...(place && { key: place, environment }),
    ...(classes && { classes }),
  };
}

function notSignedBy(key: string, { noun }: Attester): Objection {
  const message = `the signature of ${noun} does not hold under ${key}; it was changed, or another key signed it`;
  return { code: "signature-invalid", message };
}

/** The messages of path validation name the flags of `corim verify`. This puts the attester's flags in their place. */
function withAttesterFlags({ code, message }: Objection): Objection {
  const reworded = message
    .replace(
      /; check --trust-anchors.*/,
      "; check that --attester-anchors has this vendor's root, and --attester-certs any missing CA",
    )
    .replace(/ --key$/, " --attester-key");
  return { code, message: reworded };
}
