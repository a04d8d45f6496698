import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { ProfileDefinition } from "../../core/profile-definition.js";
import { type CommonOptions, Report } from "../../core/report.js";
import type { Context } from "../../schema/context.js";
import { type SocketFields, sockets, type Vocabulary } from "../../schema/vocabulary.js";
import type { Comid } from "../comid/comid.js";
import { normalProfileName } from "../corim/profile.js";
import { builtInProfiles } from "./built-in.js";
import { defineProfile } from "./define.js";
import type { Profile } from "./profile.js";
import { Site } from "./site.js";

/** The profiles that the process knows, or that one call knows. It never changes once it is made. */
interface Registry {
  readonly profiles: readonly Profile[];
  readonly allFields: SocketFields;
  /** The profiles for each list of ids. Every tag of a CoRIM asks for the same list, which may be long. */
  readonly resolved: WeakMap<readonly string[], Profile[]>;
}

let registered: Registry | undefined;
/** The registry of each library call, keyed by its report. So concurrent calls do not see each other's profiles. */
const ofCalls = new WeakMap<Report, Registry>();

function ofProcess(): Registry {
  registered ??= registryOf(builtInProfiles());
  return registered;
}

function registryOf(profiles: readonly Profile[]): Registry {
  return { profiles, allFields: fieldsOf(profiles), resolved: new WeakMap() };
}

function withProfile(registry: Registry, definition: ProfileDefinition): Registry {
  const profile = defineProfile(definition);
  if (find(definition.id, registry))
    throw failure("usage", `the profile ${quote(definition.id)} is known already; register it once`);
  return registryOf([...registry.profiles, profile]);
}

export function addProfile(definition: ProfileDefinition): void {
  registered = withProfile(ofProcess(), definition);
}

function registryFor(report: Report | undefined): Registry {
  const given = report?.options.profiles;
  if (!report || !given) return ofProcess();
  if (!Array.isArray(given)) throw failure("usage", 'the option "profiles" is a list of definitions');
  const registry =
    ofCalls.get(report) ?? given.filter((item) => typeof item !== "string").reduce(withProfile, ofProcess());
  ofCalls.set(report, registry);
  return registry;
}

/** The ids in the option `profiles`. It refuses a faulty definition. */
export function profileIdsIn(profiles: CommonOptions["profiles"] = []): string[] {
  registryFor(new Report({ profiles }));
  return profiles.map((item) => (typeof item === "string" ? item : item.id));
}

function find(id: string, { profiles }: Registry): Profile | undefined {
  const normal = normalProfileName(id);
  return profiles.find(({ ids }) => ids.includes(id) || ids.includes(normal));
}

/** With the report of a call, it also finds the profiles that were passed to that call. */
export function profileWithId(id: string, report?: Report): Profile | undefined {
  return find(id, registryFor(report));
}

/** The ids of the profiles that the process knows from the start. */
export function builtInProfileIds(): string[] {
  return builtInProfiles().flatMap(({ ids }) => ids);
}

function profilesWith(ids: readonly string[], report: Report | undefined): Profile[] {
  if (ids.length === 0) return [];
  const registry = registryFor(report);
  const profiles = registry.resolved.get(ids) ?? [...new Set(ids.flatMap((id) => find(id, registry) ?? []))];
  registry.resolved.set(ids, profiles);
  return profiles;
}

function fieldsOf(profiles: readonly Profile[]): SocketFields {
  return Object.fromEntries(
    sockets.map((socket) => [socket, [...new Set(profiles.flatMap(({ fields }) => fields?.[socket] ?? []))]]),
  );
}

/** `ids` are the profiles that the CoRIM names: none for a tag on its own. */
export function vocabularyFor(ids: readonly string[] = [], report?: Report): Vocabulary {
  // A faulty definition is refused at once. Otherwise, a document without a profile's field never loads the profiles.
  let registry = report?.options.profiles && registryFor(report);
  return {
    own: ids.length > 0 ? fieldsOf(profilesWith(ids, report)) : {},
    guess: ids.length === 0,
    get all() {
      registry ??= registryFor(report);
      return registry.allFields;
    },
  };
}

export function haveRules(ids: readonly string[] = [], report?: Report): boolean {
  return profilesWith(ids, report).some(({ checkComid }) => checkComid);
}

export function checkProfiles(comid: Comid, ids: readonly string[], context: Context): void {
  for (const { checkComid, name } of profilesWith(ids, context.options.report))
    checkComid?.(comid, new Site(context, name));
}

/** Gives a notice for each profile whose rules could not be checked. `context` is at the CoRIM. */
export function noteUnknownProfiles(ids: readonly string[], context: Context): void {
  const { report } = context.options;
  for (const id of ids.filter((id) => !profileWithId(id, report))) {
    const message = `the profile ${id && `${quote(id)} `}is not known, so only the draft's rules were checked`;
    report.notice("profile-unknown", message, context.placeOf("profile"));
  }
}
