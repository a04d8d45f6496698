import type { FindingCode } from "../../core/codes.js";
import type { Dialect, Feature, Form } from "../../schema/dialect.js";
import { cryptoKey } from "../comid/crypto-key.js";
import { classId, groupId, instanceId } from "../comid/environment.js";
import {
  emptyVersion,
  flags,
  measuredElement,
  measurement,
  measurementValues,
  rawValue,
  svn,
} from "../comid/measurement.js";
import {
  commonCondition,
  conditionOnEnvironmentAlone,
  keyTriple,
  repeatedTrustee,
  triples,
} from "../comid/triples.js";
import { textAlgorithm, unregisteredAlgorithm } from "../common/digest.js";
import { hrefList, thumbprintList } from "../corim/corim.js";
import { coseSign, headerWithoutMeta } from "../corim/signer-claims.js";
import { tagList } from "../cotl/cotl.js";
import { armEarlyForms } from "../profiles/arm/early-forms.js";
import { armFeatures } from "../profiles/arm/features.js";
import { attestKeysAt2, identityKeysAt3, mappedIpv4, oneAuthority } from "./comid-forms.js";
import { profileList, tagsInBytes, untaggedProfile } from "./corim-forms.js";
import { earlyComidForms } from "./early-comid-forms.js";
import { earlyCorimForms } from "./early-corim-forms.js";
import { REWRITE } from "./early-form.js";
import { opFlags } from "./op-flags.js";
import { maskBeside, type ProfileFeature } from "./profile-feature.js";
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

/** What the built-in profiles add to the lists below. */
const profileFeatures: readonly ProfileFeature[] = [...armFeatures];

/** All that the readers of a target do not know: these features of the draft, and some of the profiles'. */
function foreignTo(target: Target, ofDraft: readonly Feature[]): Set<Feature> {
  const ofProfiles = profileFeatures.filter(({ unknownTo }) => unknownTo?.includes(target));
  return new Set([...ofDraft, ...ofProfiles.map(({ feature }) => feature)]);
}

function profileTexts(kind: "advice" | "caution"): [Feature, string][] {
  return profileFeatures.flatMap(({ feature, [kind]: text }) => (text ? [[feature, text]] : []));
}

/** Types that the draft has dropped. */
const retired: Feature[] = [classId.types.int];

/** Forms that are read, but that no target writes. */
export const earlyForms: readonly Form[] = [...earlyComidForms, ...armEarlyForms, ...earlyCorimForms];

/** The features that make veraison/corim at b8653a7, the library of services v0.0.2608, refuse a file. */
export const refusedBy2608: readonly Feature[] = [
  textAlgorithm,
  unregisteredAlgorithm,
  rawValue.types.masked,
  svn.types.uint,
  emptyVersion,
  ...allBut(instanceId.types, "ueid", "uuid", "bytes"),
  cryptoKey.types["pkix-asn1der-cert"],
  keyTriple.fields.conditions,
  commonCondition.fields["authorized-by"],
  conditionOnEnvironmentAlone,
  repeatedTrustee,
  hrefList,
  thumbprintList,
  coseSign,
  headerWithoutMeta,
];

/** All features that this library does not know: those that it refuses, and those that it silently skips. */
const since2608: Feature[] = [
  ...refusedBy2608,
  measurementValues.fields["int-range"],
  flags.fields["is-runtime-updatable"],
  triples.fields["membership-triples"],
  triples.fields["coswid-triples"],
  triples.fields["conditional-endorsements"],
  tagList,
];

const rewriting = new Map<Feature, string>(earlyForms.map((form) => [form, REWRITE]));

const advice = new Map<Feature, string>([
  ...rewriting,
  [textAlgorithm, 'name a registered algorithm by its number, as "sha-256;<base64>" does'],
  [unregisteredAlgorithm, "use one of those, such as sha-256"],
  [rawValue.types.masked, maskBeside],
  [svn.types.uint, 'give it the type "exact-value"'],
  [emptyVersion, "leave it out"],
  [repeatedTrustee, "list it once"],
  [hrefList, "give one, without a list around it"],
  [thumbprintList, "give one, without a list around it"],
  ...profileTexts("advice"),
]);

const since2511: Feature[] = [
  ...since2608,
  ...allBut(
    triples.fields,
    "reference-values",
    "endorsed-values",
    "dev-identity-keys",
    "attester-verification-keys",
  ),
  cryptoKey.types.bytes,
  measuredElement.types.string,
  measurementValues.fields.name,
  measurementValues.fields.cryptokeys,
  flags.fields["is-confidentiality-protected"],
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

/** The faults that cocli lets through in a template: for each finding, the fields where it does. */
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

const draft = { tagged: true, mediaType: "application/rim+cbor", tolerates: () => false, advice: rewriting };
const cocli = {
  advice: rewriting,
  tagged: false,
  mediaType: "application/corim-unsigned+cbor",
  tolerates: (code: FindingCode, field: string) =>
    code === "key-case" || (cocliLets[code]?.includes(field) ?? false),
};

function writing(...forms: Form[]): Dialect["forms"] {
  return new Map(forms.map((form) => [form.of, form]));
}

const generations: Record<Target, Generation> = {
  ietf: {
    name: "ietf",
    ...draft,
    forms: writing(),
    foreign: foreignTo("ietf", retired),
    cautions: new Map(profileTexts("caution")),
  },
  "veraison-2608": {
    name: "veraison-2608",
    ...draft,
    forms: writing(untaggedProfile),
    foreign: foreignTo("veraison-2608", since2608),
    avoided: new Set([textAlgorithm]),
    advice,
  },
  "veraison-2511": {
    name: "veraison-2511",
    ...cocli,
    forms: writing(tagsInBytes, untaggedProfile, oneAuthority, mappedIpv4),
    foreign: foreignTo("veraison-2511", since2511),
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
    foreign: foreignTo("cocli-1.0", since1),
  },
};

/** Every form that any generation has had. All are read, whatever the target. */
export const olderForms: readonly Form[] = [
  ...new Set(Object.values(generations).flatMap(({ forms }) => [...forms.values()])),
  ...earlyForms,
];

export function generationOf(target: Target = "ietf"): Generation {
  return generations[targetNamed(target)];
}

export function writesAll(target: Target, forms: Iterable<Form>): boolean {
  return [...forms].every((form) => generations[target].forms.get(form.of) === form);
}
