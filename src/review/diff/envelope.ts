import { Encoded } from "../../cbor/value.js";
import type { Period } from "../../formats/common/validity.js";
import { type Corim, corim } from "../../formats/corim/corim.js";
import { normalProfileName, profileName } from "../../formats/corim/profile.js";
import type { Coswid } from "../../formats/coswid/coswid.js";
import type { ClaimedSigner, Manifest } from "../../manifest/manifest.js";
import { entityStatements } from "../../manifest/statements/about-tag.js";
import { fieldsOf, itemsOf, textOf, timeText } from "../../manifest/statements/flatten.js";
import { certificateSubject, thumbprintOf } from "../../manifest/statements/key-text.js";
import { noSubject, type Statement, type TextFields } from "../../manifest/statements/statement.js";

function said(kind: string, fields: TextFields, name?: string): Statement[] {
  return Object.keys(fields).length > 0 ? [{ kind, subject: noSubject, name, fields }] : [];
}

/** What a manifest states outside its tags, except its id. `other` is the manifest that it is compared with. */
export function envelopeStatements(manifest: Manifest, other: Manifest): Statement[] {
  // Older tools write no key id. A missing one does not mean that the signer changed.
  const withKeyId = other.signers.length === 0 || other.signers.some(({ keyId }) => keyId);
  const hasSeveral = manifest.tags.length > 1 && other.tags.length > 1;
  return [
    ...manifest.signers.flatMap((signer) => {
      // In a file of several tags, each may have a signer of its own.
      const software = hasSeveral ? (signer.tag?.model as Coswid | undefined)?.["software-name"] : undefined;
      const subject = software === undefined ? noSubject : { text: textOf(software), fields: {} };
      return { kind: "signer", subject, fields: signerFields(signer, withKeyId) };
    }),
    ...said("validity", signaturePeriod(manifest.periods), "the signature"),
    ...(manifest.corim ? corimStatements(manifest.corim) : []),
  ];
}

function corimStatements(model: Corim): Statement[] {
  const { "corim-id": _id, tags, profile, validity, entities, "dependent-rims": rims, ...rest } = model;
  const profiles = itemsOf(profile).map((item) => {
    const name = profileName(item);
    return name === undefined ? item : normalProfileName(name);
  });
  return [
    ...said("profile", fieldsOf({ profile: profile && profiles })),
    ...said("validity", fieldsOf(validity), "the CoRIM"),
    ...entityStatements(entities, corim.fields.entities),
    ...itemsOf(rims).flatMap((item) => said("dependent-rim", locatorFields(item))),
    ...itemsOf(tags).flatMap((item) => (item instanceof Encoded ? said("unknown-tag", fieldsOf(item)) : [])),
    ...said("corim", fieldsOf(rest)),
  ];
}

/** One thumbprint may stand with or without a list around it. */
function locatorFields(locator: NonNullable<Corim["dependent-rims"]>[number] | Encoded): TextFields {
  if (locator instanceof Encoded || !locator.thumbprint) return fieldsOf(locator);
  return fieldsOf({ ...locator, thumbprint: [locator.thumbprint].flat() });
}

function signerFields(signer: ClaimedSigner, withKeyId: boolean): TextFields {
  const { name, uri, algorithm, keyId, publicKey, certificates } = signer;
  const [certificate, ...chain] = certificates.map((der) => {
    const subject = certificateSubject(der);
    return subject ? `${subject} (${thumbprintOf(der)})` : thumbprintOf(der);
  });
  const fields = fieldsOf({
    name,
    uri,
    algorithm,
    "key-id": (withKeyId && keyId) || undefined,
    "public-key": certificate === undefined && publicKey ? thumbprintOf(publicKey) : undefined,
    certificate,
    chain: chain.length > 0 ? chain : undefined,
  });
  return Object.keys(fields).length > 0 ? fields : { name: [""] };
}

/** All the periods must hold, so only their overlap matters. */
function signaturePeriod(periods: Manifest["periods"]): TextFields {
  const own = periods.filter((period): period is Period => period?.of === "the signature");
  const starts = own.flatMap(({ start }) => start ?? []);
  // The same not-after is written as `exp` in CWT claims, where the period is read as ending a second earlier.
  const ends = own.flatMap(({ end, place }) =>
    end === undefined ? [] : end + Number(place?.().path === "cwt-claims"),
  );
  return fieldsOf({
    "not-before": starts.length > 0 ? timeText(starts.reduce((a, b) => Math.max(a, b))) : undefined,
    "not-after": ends.length > 0 ? timeText(ends.reduce((a, b) => Math.min(a, b))) : undefined,
  });
}
