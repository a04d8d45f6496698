import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import { type SocketFields, sockets, type Vocabulary } from "../../schema/vocabulary.js";
import type { Comid } from "../comid/comid.js";
import { normalProfileName } from "../corim/profile.js";
import { ccaPlatform2021, ccaPlatform2025 } from "./cca-platform.js";
import { ccaRealm2021, ccaRealm2025 } from "./cca-realm.js";
import { intel } from "./intel.js";
import { ocpSafe } from "./ocp-safe.js";
import type { Profile } from "./profile.js";
import { psa2021, psa2025 } from "./psa.js";
import { Site } from "./site.js";

const known: Profile[] = [
  psa2021,
  psa2025,
  ccaPlatform2021,
  ccaPlatform2025,
  ccaRealm2021,
  ccaRealm2025,
  intel,
  ocpSafe,
];
let allFields = fieldsOf(known);

export const knownProfiles: readonly Profile[] = known;

export function addProfile(profile: Profile): void {
  known.push(profile);
  allFields = fieldsOf(known);
}

export function profileWithId(id: string): Profile | undefined {
  const normal = normalProfileName(id);
  return known.find(({ ids }) => ids.includes(id) || ids.includes(normal));
}

/** Each tag of a CoRIM asks for the same list, which may be long. */
const resolved = new WeakMap<readonly string[], Profile[]>();

function profilesWith(ids: readonly string[]): Profile[] {
  if (ids.length === 0) return [];
  const profiles = resolved.get(ids) ?? [...new Set(ids.flatMap((id) => profileWithId(id) ?? []))];
  resolved.set(ids, profiles);
  return profiles;
}

function fieldsOf(profiles: readonly Profile[]): SocketFields {
  return Object.fromEntries(
    sockets.map((socket) => [socket, [...new Set(profiles.flatMap(({ fields }) => fields?.[socket] ?? []))]]),
  );
}

/** `ids` are the profiles that the CoRIM names: none for a tag on its own. */
export function vocabularyFor(ids: readonly string[] = []): Vocabulary {
  return { own: ids.length > 0 ? fieldsOf(profilesWith(ids)) : {}, all: allFields, guess: ids.length === 0 };
}

export function haveRules(ids: readonly string[] = []): boolean {
  return profilesWith(ids).some(({ checkComid }) => checkComid);
}

export function checkProfiles(comid: Comid, ids: readonly string[], context: Context): void {
  for (const { checkComid, name } of profilesWith(ids)) checkComid?.(comid, new Site(context, name));
}

/** Says which rules were not applied. `context` is at the CoRIM. */
export function noteUnknownProfiles(ids: readonly string[], context: Context): void {
  for (const id of ids.filter((id) => !profileWithId(id))) {
    const message = `the profile ${id && `${quote(id)} `}is not known, so only the draft's rules were checked`;
    context.options.report.notice("profile-unknown", message, context.placeOf("profile"));
  }
}
