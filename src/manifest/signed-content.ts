import { Encoded } from "../cbor/value.js";
import type { Report } from "../core/report.js";
import { readableTagId } from "../formats/common/tag-id.js";
import type { Period } from "../formats/common/validity.js";
import { type CoseMessage, openContent } from "../formats/corim/cose-message.js";
import { type Envelope, readCorim } from "../formats/corim/read.js";
import { readSignerClaims } from "../formats/corim/signer-claims.js";
import { identityOf } from "../formats/corim/tag-set.js";
import { type ReadOptions, type ReadTag, readingContext, readTag } from "../formats/tags.js";

export type ManifestKind = "corim" | "coswid";

/** What `verify` needs to know of either kind of manifest. */
export interface SignedContent {
  readonly id?: string;
  readonly profile?: string;
  readonly signerName?: string;
  /** One that could not be read is `undefined`. */
  readonly periods: readonly (Period | undefined)[];
  readonly tags: readonly (ReadTag | undefined)[];
}

/** With `whole`, the tags keep all of their models. */
export function readSignedContent(
  kind: ManifestKind,
  envelope: Envelope & { message: CoseMessage },
  report: Report,
  whole: boolean,
): SignedContent {
  const options: ReadOptions = { report, purpose: "verify", onlyTo: whole ? undefined : "check" };
  if (kind === "corim") {
    const { corim, profiles, signer, periods, tags } = readCorim(envelope, options);
    return {
      id: readableTagId(corim["corim-id"]),
      profile: profiles[0] || undefined,
      signerName: signer?.name,
      periods,
      tags,
    };
  }
  const { file, document, message } = envelope;
  const context = readingContext(file, options);
  const tag = readTag("coswid", openContent(message, "coswid", context, document.depth), file, options);
  if (tag && !isCoswid(tag.model)) {
    report.error("wrong-type", "the payload is not a CoSWID: it lacks a tag id, a name or an entity", {
      file,
    });
  }
  const { name, periods } = readSignerClaims(message, context, document.depth + 2, { needed: false });
  return { id: tag && identityOf(tag)?.id, signerName: name, periods, tags: [tag] };
}

/** Any map with text under key 1 looks like a CoSWID from outside, and so does a CWT. */
function isCoswid(model: unknown): boolean {
  const parts = model as Record<string, unknown>;
  return ["tag-id", "software-name", "entity"].every(
    (name) => parts[name] !== undefined && !(parts[name] instanceof Encoded),
  );
}
