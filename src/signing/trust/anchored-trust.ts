import { filterAwaited } from "../../core/awaited.js";
import { CorimkitError, failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import { outsidePeriod } from "../../formats/common/validity.js";
import type { Stamp } from "../timestamp/stamp.js";
import type { Anchor } from "../x509/anchor.js";
import type { Certificate } from "../x509/certificate.js";
import { type Objection, objectionsTo } from "../x509/certificate-rules.js";
import { describeCertificate, distinguishedName } from "../x509/certificates.js";
import { certifiedKeys } from "../x509/certified-keys.js";
import type { Crl } from "../x509/crl.js";
import type { Issuer } from "../x509/crl-rules.js";
import { pathRevocation } from "../x509/crl-signers.js";
import { findPath, type Path } from "../x509/path.js";
import { constraintObjections } from "../x509/path-constraints.js";
import { checkAnchor, checkListings } from "../x509/revocation.js";
import type { Grounds, SignerTrust } from "./grounds.js";
import { type Chain, type JudgedSignature, keyOf } from "./judged-signature.js";
import type { TrustOptions } from "./options.js";
import type { PathMaterial } from "./path-material.js";
import { crlsSince, gapsInCrls } from "./stamped-crls.js";
import { outsideScope, type Subject } from "./store-scope.js";
import { readTrustAnchors } from "./trust-anchors.js";

/** All that a signer is judged by. */
interface Basis {
  readonly anchors: readonly Anchor[];
  readonly intermediates: readonly Certificate[];
  readonly crls: readonly Crl[];
  readonly permissive: boolean;
  /** When CRLs and stores must be current. */
  readonly at: Date;
  /** When certificates must be valid: the stamped time, if there is one. */
  readonly signedAt: Date;
}

/** Trust in whoever a valid certificate path leads from, or whose key a store holds. */
export async function anchoredTrust(
  options: TrustOptions,
  material: PathMaterial,
  at: Date,
  report: Report,
): Promise<SignerTrust> {
  const { anchors, intermediates, refused } = await readTrustAnchors(
    options.trustAnchors ?? [],
    options.storeNames ?? [],
    report,
  );
  for (const { code, message, file } of refused)
    report[anchors.length > 0 ? "warning" : "error"](code, message, { file });
  if (anchors.length === 0) report.stopOnErrors();
  const basis: Basis = {
    anchors,
    intermediates: [...intermediates, ...material.intermediates],
    crls: material.crls,
    permissive: options.crlPolicy === "permissive",
    at,
    signedAt: at,
  };
  const unstamped = trustOn(basis);
  return (check, subject, stamp) =>
    stamp ? judgeStamped(basis, stamp, check, subject) : unstamped(check, subject);
}

async function judgeStamped(
  basis: Basis,
  { time }: Stamp,
  check: JudgedSignature,
  subject: () => Subject,
): Promise<Grounds> {
  const signedAt = new Date(time * 1000);
  // Asked about a time before the stamp, the answer must hold then too.
  if (signedAt > basis.at) await trustOn(basis)(check, subject);
  try {
    const grounds = await trustOn({ ...basis, ...crlsSince(basis.crls, time, basis.at), signedAt })(
      check,
      subject,
    );
    const gaps = gapsInCrls(
      grounds.path?.slice(0, grounds.trustedKey ? undefined : -1) ?? [],
      basis.crls,
      basis.at,
    );
    return { ...grounds, notChecked: [...grounds.notChecked, ...gaps] };
  } catch (error) {
    if (!(error instanceof CorimkitError)) throw error;
    const cause = `, and the signature was stamped on ${formatTime(time)}; have the file signed again`;
    throw new CorimkitError(
      error.findings.map((finding) =>
        finding.code === "certificate-dates"
          ? { ...finding, message: finding.message.replace(/; [^;]*$/, cause) }
          : finding,
      ),
    );
  }
}

function trustOn({ anchors, intermediates, crls, permissive, at, signedAt }: Basis): SignerTrust {
  const anchorObjections = async (anchor: Anchor, subject: () => Subject): Promise<Objection[]> => [
    ...[(await checkAnchor(anchor, anchors, crls, at)) ?? []].flat(),
    ...storeDateObjections(anchor, at),
    ...scopeObjections(anchor, subject),
  ];

  /** What the CRLs that list a certificate of a path amount to, where the signature came with `offered`. */
  function listingsWith(offered: readonly Certificate[]): (path: Path) => Promise<Listings> {
    let certified: Promise<Issuer[]> | undefined;
    const keys = (): Promise<Issuer[]> => {
      certified ??= certifiedKeys(anchors, [...offered, ...intermediates]);
      return certified;
    };
    return async ({ certificates, anchor }) => {
      const results = [];
      for (const certificate of [...certificates, ...(anchor.certificate ? [anchor.certificate] : [])])
        results.push({ certificate, ...(await checkListings(certificate, crls, keys, at)) });
      return {
        revocations: results.flatMap(({ revocation }) => revocation ?? []),
        doubts: results.flatMap(({ certificate, unproven }) =>
          unproven.map(
            ({ file }) =>
              `the CRL in ${file} lists ${describeCertificate(certificate)} as revoked, but no key that leads to an anchor signed it`,
          ),
        ),
      };
    };
  }

  async function byPath(
    check: JudgedSignature,
    [signer, ...others]: Chain,
    subject: () => Subject,
  ): Promise<Grounds> {
    const listingsOf = listingsWith([signer, ...others]);
    const revocationOf = (path: Path): Promise<Objection[]> =>
      pathRevocation(path, {
        crls,
        at,
        // A CA's new key may be younger than the time stamp.
        times: signedAt === at ? [at] : [at, signedAt],
        pool: [...others, ...given],
        listed: async (own) => (await listingsOf(own)).revocations,
      });
    const judge = async (path: Path): Promise<Objection[]> => [
      ...constraintObjections(path),
      ...(await revocationOf(path)).flatMap(({ code, message }) =>
        code !== "crl-missing"
          ? { code, message }
          : permissive
            ? []
            : { code, message: `${message}; add it with --crl, or pass --crl-policy permissive` },
      ),
      ...(await listingsOf(path)).revocations,
      ...(await anchorObjections(path.anchor, subject)),
    ];
    const found = await findPath({
      signer,
      others: [...others, ...intermediates],
      anchors,
      at: signedAt,
      judge,
    });
    if (Array.isArray(found)) throw refusal(found, check);
    await check.require(keyOf(signer));

    const { certificates, anchor } = found;
    const missing = await revocationOf(found);
    for (const { code, message } of missing)
      check.report.warning(code, `${message}, so it may be revoked`, { file: check.file });
    const unbound = check.whyUnbound(signer);
    const unchecked =
      crls.length === 0
        ? ["since no CRL was given"]
        : certificates.length === 0
          ? ["since the signer is the anchor"]
          : missing.map(({ message }) => `since ${message}`);
    return {
      signedBy: distinguishedName(signer.subject),
      signerKey: signer.publicKey,
      trustedKey: anchor.certificate ? undefined : anchor.publicKey,
      anchor: anchor.description,
      path: [...certificates, ...(anchor.certificate ? [anchor.certificate] : [])],
      periods: anchor.periods,
      notChecked: [
        ...unchecked.map((reason) => `revocation, ${reason}`),
        ...warnOfDoubts(await listingsOf(found), check),
        ...(crls.length > 0 &&
        certificates.length > 0 &&
        anchor.certificate?.subject !== anchor.certificate?.issuer
          ? ["revocation of the anchor itself, which is no root"]
          : []),
        ...(unbound ? [`that it was signed with this certificate, since ${unbound}`] : []),
      ],
    };
  }

  const given = [...anchors.flatMap(({ certificate }) => certificate ?? []), ...intermediates];
  return async (check, subject) => {
    // A store's anchor may sign manifests itself, and then needs no certificate in the message.
    const own = await filterAwaited(anchors, (anchor) => anchor.store && check.matches(anchor));
    const listingsOf = (anchor: Anchor): Promise<Listings> => listingsWith([])({ certificates: [], anchor });
    const against: Objection[][] = [];
    for (const anchor of own) {
      against.push([
        ...(await listingsOf(anchor)).revocations,
        ...(anchor.certificate ? objectionsTo(anchor.certificate, { anchor: true }, signedAt) : []),
        ...(await anchorObjections(anchor, subject)),
      ]);
    }
    const anchor = own[against.findIndex((objections) => objections.length === 0)];
    if (anchor) {
      await check.require({ publicKey: anchor.publicKey, name: anchor.description });
      const path = anchor.certificate && [anchor.certificate];
      return {
        signedBy: anchor.description,
        signerKey: anchor.publicKey,
        trustedKey: anchor.certificate ? undefined : anchor.publicKey,
        anchor: anchor.description,
        path,
        periods: anchor.periods,
        notChecked: [
          "revocation, since the signer is the anchor",
          ...warnOfDoubts(await listingsOf(anchor), check),
        ],
      };
    }
    let refusedPath: CorimkitError | undefined;
    for (const chain of await check.chains(given)) {
      try {
        return await byPath(check, chain, subject);
      } catch (error) {
        if (!(error instanceof CorimkitError)) throw error;
        refusedPath ??= error;
      }
    }
    if (own.length > 0) throw refusal(against.flat(), check);
    throw refusedPath ?? failure("chain-missing", check.withoutChain, { file: check.file });
  };
}

interface Listings {
  readonly revocations: Objection[];
  /** Of CRLs that anyone may have made. */
  readonly doubts: string[];
}

/** Returns the same for the list of what was not checked. */
function warnOfDoubts({ doubts }: Listings, { report, file }: JudgedSignature): string[] {
  const fix =
    "if its CA has a new key, give the new CA certificate with --intermediates; otherwise leave the CRL out";
  for (const doubt of doubts) report.warning("certificate-revoked", `${doubt}; ${fix}`, { file });
  return doubts.map((doubt) => `revocation, since ${doubt}`);
}

function storeDateObjections({ periods = [], file }: Anchor, at: Date): Objection[] {
  return periods
    .flatMap((period) => outsidePeriod(period, at) ?? [])
    .map(({ message }) => ({
      code: "store-scope",
      message: `the store in ${file} is not current: ${message}; use one that is`,
    }));
}

function scopeObjections({ store, file }: Anchor, subject: () => Subject): Objection[] {
  const reason = store && outsideScope(store, subject());
  return reason
    ? [
        {
          code: "store-scope",
          message: `the store in ${file} does not vouch for this: ${reason}; use a store that does`,
        },
      ]
    : [];
}

function refusal(objections: readonly Objection[], { file }: JudgedSignature): Error {
  const distinct = new Map(objections.map((objection) => [objection.message, objection])).values();
  return new CorimkitError([...distinct].map((objection) => ({ ...objection, severity: "error", file })));
}
