import { nearest } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import { holdsPrivateKey } from "../../core/private-key.js";
import type { Context } from "../../schema/context.js";
import { optional, required } from "../../schema/fields.js";
import { anyNumberOf, list, oneOrList } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { record } from "../../schema/record.js";
import { checked } from "../../schema/rules.js";
import { bytes, text, uint } from "../../schema/scalars.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { environment } from "../comid/environment.js";
import { tagIdentity } from "../common/tag-id.js";
import { abbreviatedSwidTag } from "../coswid/coswid.js";
import { AnchorFormat, anchorFormatNames, anchorFormatOf } from "./anchor-format.js";
import { claims } from "./claims.js";

/** The draft's purposes, and "comid", which cocli offers. */
export const purposes = ["cots", "corim", "comid", "coswid", "eat", "key-attestation", "certificate", "dloa"];

const purpose = checked(text, (value, context) => {
  if (purposes.includes(value)) return;
  const near = nearest(value, purposes, 2);
  const fix = near ? `did you mean "${near}"?` : `verifiers know ${purposes.join(", ")}`;
  context.warning("unknown-type", `${quote(value)} is no known purpose; ${fix}`);
});

/** The keys count from 1, as in the draft's own example and in every tool, although the draft's CDDL counts from 0. */
const environmentGroup = titled(
  "environment group",
  "What a store's anchors may vouch for.",
  map({
    environment: optional(1, environment),
    swidtag: optional(2, abbreviatedSwidTag),
    namedtastore: optional(3, text, { about: "A name that verifiers know the store by." }),
  }),
);

export const environmentGroups = anyNumberOf(environmentGroup);

function checkAnchor(format: number, data: Uint8Array, context: Context): void {
  const found = anchorFormatOf(data);
  if (found === format) return;
  if (holdsPrivateKey(data)) {
    context.error("private-key", "this is a private key, which the store would publish; give the public key");
    return;
  }
  const expected = anchorFormatNames[format];
  const what = found === undefined ? "not that in DER" : anchorFormatNames[found];
  if (expected) context.warning("key-invalid", `this should be ${expected}, but is ${what}; correct it`);
  else context.warning("unknown-type", `format ${format} is none of 0, 1 and 2; it is kept as it is`);
}

const trustAnchor = checked(
  record({
    format: required(0, uint, {
      about: "0: a certificate; 1: a TrustAnchorInfo; 2: a SubjectPublicKeyInfo.",
    }),
    data: required(1, bytes, { about: "The DER." }),
  }),
  ({ format, data }, context) => checkAnchor(Number(format), data, context),
);

const certificate = checked(bytes, (data, context) => checkAnchor(AnchorFormat.certificate, data, context));

/** concise-ta-store-map */
export const store = titled(
  "CoTS store",
  "Trust anchors, with what they may be used for.",
  map({
    language: optional(0, text),
    "tag-identity": optional(1, tagIdentity),
    environments: required(2, environmentGroups, { about: "An empty list stands for all." }),
    purposes: optional(3, list(purpose), { about: `Of ${purposes.join(", ")}.` }),
    permclaims: optional(4, list(claims)),
    exclclaims: optional(5, list(claims)),
    keys: required(
      6,
      map({
        tas: required(0, list(trustAnchor)),
        cas: optional(1, list(certificate), { about: "Intermediate certificates, in DER." }),
      }),
    ),
  }),
);
export type Store = Infer<typeof store>;

/** concise-ta-stores, or the one store that cocli writes. */
export const cots = oneOrList(store);
