import { CorimkitError, failure } from "../core/findings.js";
import type { Report } from "../core/report.js";
import { outsidePeriod } from "../formats/common/validity.js";
import { distinguishedName } from "./certificates.js";
import { type Chain, type JudgedSignature, keyOf } from "./judged-signature.js";
import { outsideScope, type Subject } from "./store-scope.js";
import type { Grounds, Trust, TrustOptions } from "./trust.js";
import { readTrustAnchors } from "./trust-anchors.js";
import type { Anchor } from "./x509/anchor.js";
import { type Objection, objectionsTo } from "./x509/certificate-rules.js";
import { crlsIn } from "./x509/crl-files.js";
import { findPath, type Path } from "./x509/path.js";
import { constraintObjections } from "./x509/path-constraints.js";
import { checkAnchor, checkRevocation, type Issuer } from "./x509/revocation.js";

/** Trust in whoever a valid certificate path leads from, or whose key a store holds. */
export function anchoredTrust(options: TrustOptions, at: Date, report: Report): Trust {
  const { anchors, intermediates, refused } = readTrustAnchors(
    options.trustAnchors ?? [],
    options.storeNames ?? [],
    report,
  );
  const crls = (options.crls ?? []).flatMap((input) => crlsIn(input, report));
  const permissive = options.crlPolicy === "permissive";
  for (const { code, message, file } of refused)
    report[anchors.length > 0 ? "warning" : "error"](code, message, { file });
  if (anchors.length === 0) report.stopOnErrors();

  const revocationOf = ({ certificates, anchor }: Path): Objection[] =>
    (crls.length > 0 ? certificates : []).flatMap((certificate, index) => {
      const above = certificates
        .slice(index + 1)
        .map((ca): Issuer => ({ certificate: ca, publicKey: ca.publicKey }));
      const [issuer = anchor, ...higher] = [...above, anchor];
      return checkRevocation(certificate, [issuer, ...higher], crls, at) ?? [];
    });
  const anchorObjections = (anchor: Anchor, subject: () => Subject): Objection[] => [
    ...[checkAnchor(anchor, anchors, crls, at) ?? []].flat(),
    ...storeDateObjections(anchor, at),
    ...scopeObjections(anchor, subject),
  ];

  function byPath(check: JudgedSignature, [signer, ...others]: Chain, subject: () => Subject): Grounds {
    const judge = (path: Path): Objection[] => [
      ...constraintObjections(path),
      ...revocationOf(path).flatMap(({ code, message }) =>
        code !== "crl-missing"
          ? { code, message }
          : permissive
            ? []
            : { code, message: `${message}; add it with --crl, or pass --crl-policy permissive` },
      ),
      ...anchorObjections(path.anchor, subject),
    ];
    const found = findPath({ signer, others: [...others, ...intermediates], anchors, at, judge });
    if (Array.isArray(found)) throw refusal(found, check);
    check.require(keyOf(signer));

    const { certificates, anchor } = found;
    const missing = revocationOf(found);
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
  return (check, subject) => {
    // A store's anchor may sign manifests itself, and then needs no certificate in the message.
    const own = anchors.filter((anchor) => anchor.store && check.matches(anchor));
    const against = own.map((anchor) => [
      ...(anchor.certificate ? objectionsTo(anchor.certificate, { anchor: true }, at) : []),
      ...anchorObjections(anchor, subject),
    ]);
    const anchor = own[against.findIndex((objections) => objections.length === 0)];
    if (anchor) {
      check.require({ publicKey: anchor.publicKey, name: anchor.description });
      const path = anchor.certificate && [anchor.certificate];
      return {
        signedBy: anchor.description,
        signerKey: anchor.publicKey,
        trustedKey: anchor.certificate ? undefined : anchor.publicKey,
        anchor: anchor.description,
        path,
        periods: anchor.periods,
        notChecked: ["revocation, since the signer is the anchor"],
      };
    }
    let refusedPath: CorimkitError | undefined;
    for (const chain of check.chains(given)) {
      try {
        return byPath(check, chain, subject);
      } catch (error) {
        if (!(error instanceof CorimkitError)) throw error;
        refusedPath ??= error;
      }
    }
    if (own.length > 0) throw refusal(against.flat(), check);
    throw refusedPath ?? failure("chain-missing", check.withoutChain, { file: check.file });
  };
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
  return new CorimkitError(objections.map((objection) => ({ ...objection, severity: "error", file })));
}
