import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import { type CborValue, Encoded } from "../../cbor/value.js";
import { sameBytes } from "../../core/bytes.js";
import { printableJson, quote } from "../../core/printable.js";
import type { Comid } from "../../formats/comid/comid.js";
import { type Environment, environment } from "../../formats/comid/environment.js";
import { triples } from "../../formats/comid/triples.js";
import { abbreviatedSwidTag, type Coswid } from "../../formats/coswid/coswid.js";
import type { Store } from "../../formats/cots/cots.js";
import { environmentsOf } from "../../formats/profiles/parts.js";
import { Site } from "../../formats/profiles/site.js";
import type { ReadTag } from "../../formats/tags.js";
import { scratchContext } from "../../schema/context.js";
import type { Infer, Schema } from "../../schema/schema.js";

/** What a signature covers. A tag is missing where it is of an unknown kind, or could not be read. */
export interface SignedTags {
  readonly kind: "corim" | "coswid";
  readonly tags: readonly (ReadTag | undefined)[];
}

type EnvironmentGroup = Store["environments"][number];
type StoreClaims = NonNullable<Store["permclaims"]>[number];

/** Names a restriction of the store that corimkit cannot check, if there is one. Such a store is not used at all. */
export function unjudgedPartOf(store: Store, names: readonly string[]): string | undefined {
  if (store.extensions || store.keys.extensions || store.environments.some((group) => group.extensions))
    return "an unknown key";
  if (store.environments.some((group) => Object.keys(group).length === 0))
    return "an empty environment group";
  const named = store.environments.find(
    ({ namedtastore }) => namedtastore !== undefined && !names.includes(namedtastore),
  );
  if (named) return `the name ${quote(named.namedtastore ?? "")}, which must be chosen with --store-name`;
  for (const claims of [...(store.permclaims ?? []), ...(store.exclclaims ?? [])]) {
    const { swname, swversion, ...others } = claims;
    const [other] = Object.keys(others);
    if (other) return other === "extensions" ? "an unknown claim" : `the claim ${quote(other)}`;
    if (!swname && !swversion) return "an empty set of claims";
    if (swname instanceof Encoded || swversion instanceof Encoded) return "a claim of an unknown type";
  }
  return undefined;
}

/** Why a store's anchors do not vouch for this content, if they do not. */
export function outsideScope(store: Store, subject: SignedTags): string | undefined {
  const missing = store.purposes && purposesOf(subject).find((purpose) => !store.purposes?.includes(purpose));
  if (missing) return `its purposes (${store.purposes?.map(quote).join(", ")}) lack "${missing}"`;
  // A group that has only a name was chosen with --store-name, and puts no limit on the environments.
  const anywhere =
    store.environments.length === 0 ||
    store.environments.some((group) => !group.environment && !group.swidtag);
  const limitsClaims = Boolean(store.permclaims ?? store.exclclaims);
  if (anywhere && !limitsClaims) return undefined;
  for (const [index, tag] of subject.tags.entries()) {
    const judged =
      tag && tag.context.faults === 0 && (tag.kind === "coswid" || (tag.kind === "comid" && !limitsClaims));
    if (!judged) return `its ${limitsClaims ? "claims" : "environments"} cannot be judged for tag ${index}`;
    const reason =
      tag.kind === "comid"
        ? outsideEnvironments(tag.model as Comid, store.environments)
        : ((anywhere ? undefined : outsidePatterns(tag.model as Coswid, store.environments)) ??
          outsideClaims(tag.model as Coswid, store));
    if (reason) return `tag ${index} ${reason}`;
  }
  return undefined;
}

/** Stores decide whom to trust, so signing one is a purpose of its own. */
function purposesOf({ kind, tags }: SignedTags): string[] {
  return kind === "coswid"
    ? [kind]
    : [...new Set(tags.map((tag) => (tag?.kind === "cots" ? "cots" : "corim")))];
}

function outsideEnvironments(comid: Comid, groups: readonly EnvironmentGroup[]): string | undefined {
  if (Object.keys(comid.triples).some((kind) => !Object.hasOwn(triples.fields, kind)))
    return "has triples of a kind that cannot be judged";
  if (comid.extensions) return "has an unknown key, which cannot be judged";
  const environments = environmentsOf(comid, new Site(scratchContext(), ""));
  if (environments.length === 0) return "names no environment";
  const patterns = groups.flatMap((group) =>
    group.environment && !group.swidtag ? [dataOf(environment, group.environment)] : [],
  );
  const outside = environments.find((own: Environment) => {
    const data = dataOf(environment, own);
    return !patterns.some((pattern) => contains(data, pattern, false));
  });
  return (
    outside &&
    `has an environment that is not among the store's: ${printableJson(environment.print(outside)).replace(/\s+/g, " ").slice(0, 200)}`
  );
}

function outsidePatterns(coswid: Coswid, groups: readonly EnvironmentGroup[]): string | undefined {
  const data = dataOf(abbreviatedSwidTag, coswid as Infer<typeof abbreviatedSwidTag>);
  const matches = groups.some(
    ({ swidtag, environment: other }) =>
      swidtag && !other && contains(data, dataOf(abbreviatedSwidTag, swidtag), true),
  );
  return matches ? undefined : "is a CoSWID that is not among the store's environments";
}

function outsideClaims(coswid: Coswid, { permclaims, exclclaims = [] }: Store): string | undefined {
  const tests = ({ swname, swversion }: StoreClaims): boolean[] => [
    ...(swname === undefined ? [] : [swname === coswid["software-name"]]),
    ...(swversion === undefined
      ? []
      : [(swversion as { Version: string }).Version === coswid["software-version"]]),
  ];
  // The draft does not say how claims match. Any one excluded claim refuses a tag, and all permitted ones must hold.
  if (exclclaims.some((claims) => tests(claims).includes(true)))
    return "has a name or version that the store excludes";
  return permclaims?.every((claims) => tests(claims).includes(false))
    ? "has a name or version that the store does not permit"
    : undefined;
}

function dataOf<T>(schema: Schema<T>, value: T): CborValue {
  return new CborReader(encode(schema.write(value, scratchContext()))).value();
}

/** Whether the data has every part of the pattern. With `oneOrMore`, an entry equals a list of one, as in a CoSWID. */
function contains(data: CborValue | undefined, pattern: CborValue, oneOrMore: boolean): boolean {
  if (data === undefined) return false;
  if (pattern instanceof Map && data instanceof Map) {
    return [...pattern].every(([key, value]) => contains(data.get(key), value, oneOrMore));
  }
  const isEntries = (value: CborValue): boolean =>
    Array.isArray(value) && !value.some((item) => item instanceof Uint8Array);
  if (oneOrMore && (isEntries(pattern) || isEntries(data))) {
    const [wanted = [], present = []] = [pattern, data].map((value) =>
      isEntries(value) ? (value as CborValue[]) : [value],
    );
    return wanted.every((part) => present.some((item) => contains(item, part, oneOrMore)));
  }
  return sameBytes(encode(data), encode(pattern));
}
