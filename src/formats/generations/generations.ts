import type { FindingCode } from "../../core/codes.js";
import type { Dialect, Feature, Form } from "../../schema/dialect.js";
import { cryptoKey } from "../comid/crypto-key.js";
import { classId, groupId, instanceId } from "../comid/environment.js";
import {
  flags,
  measuredElement,
  measurement,
  measurementValues,
  rawValue,
  svn,
} from "../comid/measurement.js";
import { keyTriple, triples } from "../comid/triples.js";
import { textAlgorithm } from "../common/digest.js";
import { attestKeysAt2, identityKeysAt3, mappedIpv4, oneAuthority } from "./comid-forms.js";
import { profileList, tagsInBytes, untaggedProfile } from "./corim-forms.js";
import { opFlags } from "./op-flags.js";
import { type Target, targetNamed } from "./targets.js";

export interface Generation extends Dialect {
  readonly name: Target;
  /** Whether its CoRIMs have tag 501. */
  readonly tagged: boolean;
  /** The media type of an unsigned CoRIM. */
  readonly mediaType: string;
}

function allBut<F extends Record<string, Feature>>(features: F, ...known: (keyof F)[]): Feature[] {
  return Object.values(features).filter(({ name }) => !known.includes(name));
}

/** Types that the draft has dropped. */
const retired: Feature[] = [
  classId.types.int,
  classId.types["psa.impl-id"],
  measuredElement.types["psa.refval-id"],
  measuredElement.types["cca.platform-config-id"],
];

const since2511: Feature[] = [
  ...allBut(
    triples.fields,
    "reference-values",
    "endorsed-values",
    "dev-identity-keys",
    "attester-verification-keys",
  ),
  ...allBut(instanceId.types, "ueid", "uuid", "bytes"),
  keyTriple.fields.conditions,
  cryptoKey.types.bytes,
  cryptoKey.types["pkix-asn1der-cert"],
  measuredElement.types.string,
  measurementValues.fields.name,
  measurementValues.fields.cryptokeys,
  measurementValues.fields["int-range"],
  measurementValues.fields["psa-cert-num"],
  flags.fields["is-confidentiality-protected"],
  flags.fields["is-runtime-updatable"],
  rawValue.types.masked,
  svn.types.uint,
  textAlgorithm,
];

const since1: Feature[] = [
  ...since2511,
  classId.types.int,
  classId.types.bytes,
  instanceId.types.bytes,
  groupId.types.bytes,
  measuredElement.types.oid,
  measurement.fields["authorized-by"],
  measurementValues.fields["integrity-registers"],
];

/** Where cocli takes a template that breaks the grammar, by the finding and the field. */
const cocliLets: Partial<Record<FindingCode, readonly string[]>> = {
  empty: [
    "digests",
    "integrity-registers",
    "linked-tags",
    "dev-identity-keys",
    "attester-verification-keys",
    "dependent-rims",
  ],
  "wrong-length": ["ueid", "mac-addr"],
  "mask-without-value": ["raw-value-mask"],
};

const draft = { tagged: true, mediaType: "application/rim+cbor", tolerates: () => false };
const cocli = {
  tagged: false,
  mediaType: "application/corim-unsigned+cbor",
  tolerates: (code: FindingCode, field: string) =>
    code === "key-case" || (cocliLets[code]?.includes(field) ?? false),
};

function writing(...forms: Form[]): Dialect["forms"] {
  return new Map(forms.map((form) => [form.of, form]));
}

const generations: Record<Target, Generation> = {
  ietf: { name: "ietf", ...draft, forms: writing(), foreign: new Set(retired) },
  "veraison-2608": {
    name: "veraison-2608",
    ...draft,
    forms: writing(untaggedProfile),
    foreign: new Set(retired),
  },
  "veraison-2511": {
    name: "veraison-2511",
    ...cocli,
    forms: writing(tagsInBytes, untaggedProfile, oneAuthority, mappedIpv4),
    foreign: new Set(since2511),
  },
  "cocli-1.0": {
    name: "cocli-1.0",
    ...cocli,
    forms: writing(
      tagsInBytes,
      profileList,
      oneAuthority,
      mappedIpv4,
      attestKeysAt2,
      identityKeysAt3,
      opFlags,
    ),
    foreign: new Set(since1),
  },
};

/** Every form that any generation has had. All are read, whatever the target. */
export const olderForms: readonly Form[] = [
  ...new Set(Object.values(generations).flatMap(({ forms }) => [...forms.values()])),
];

export function generationOf(target: Target = "ietf"): Generation {
  return generations[targetNamed(target)];
}

export function writesAll(target: Target, forms: Iterable<Form>): boolean {
  return [...forms].every((form) => generations[target].forms.get(form.of) === form);
}
