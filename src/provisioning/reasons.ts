// Works out from a failed session's reason which generation the server needs.

import type { ReadCorim } from "../formats/corim/read.js";
import { serverOf } from "../formats/generations/servers/servers.js";
import { type Target, targets } from "../formats/generations/targets.js";
import { migrations } from "../formats/migration/migrations.js";
import type { Profile } from "../formats/profiles/profile.js";
import { profileWithId } from "../formats/profiles/registry.js";
import { type MediaType, withProfile } from "./media-type.js";
import { adviceFor, type Offer, targetsOf } from "./mismatch.js";
import type { Secrets } from "./secrets.js";

/**
 * Veraison's messages for a CoRIM of another generation. An "unknown CBOR tag" that starts with a or b is really the
 * map of a CoMID that is embedded the newer way.
 */
const otherGeneration =
  /CBOR decoding failed|unexpected type for profile|unknown CBOR tag [ab]|did not see unsigned CoRIM tag/;

/** The target that the sandbox names in a refusal, if this text is one. */
export function targetStatedIn(text: unknown): Target | undefined {
  return targets.find((target) => String(text).includes(`reads only --target ${target}`));
}

/** The advice for a refusal whose reason shows that the server could not read the file's generation. */
export function adviceForReason(
  reason: string,
  corim: ReadCorim,
  sent: MediaType,
  offer: Offer | undefined,
  secrets: Secrets,
): string | undefined {
  const stated = targetStatedIn(reason);
  if (!stated && !otherGeneration.test(reason)) return undefined;
  const target = stated ?? targetShownBy(reason, sent, offer);
  if (!target) return "it reads another generation; give its base URL as --api-server to learn the --target";
  if (corim.generations.includes(target)) return undefined;
  const took = sent.parameters.get("profile");
  const profile = stated ? took : (sameProfileFor(target, took) ?? took);
  return adviceFor(
    corim,
    { mediaTypes: offer?.mediaTypes ?? [withProfile(sent.type, profile)], target },
    secrets,
  );
}

/** If `target`'s server reads another version of the profile `id`, this returns the id of that version. */
function sameProfileFor(target: Target, id: string | undefined): string | undefined {
  const profile = profileWithId(id ?? "");
  return migrations.find(({ from, to }) => from === profile && releaseOf(to) === target)?.to.ids[0];
}

/**
 * The Veraison release that reads a profile. This is known only for profiles that have several versions, since each
 * release reads just one of those.
 */
function releaseOf(profile: Profile | undefined): Target | undefined {
  if (!profile || !migrations.some(({ from }) => from === profile)) return undefined;
  return targets.find((target) => profile.ids.some((id) => serverOf(target)?.schemes.has(id)));
}

function targetShownBy(reason: string, sent: MediaType, offer: Offer | undefined): Target | undefined {
  if (/CBOR decoding failed|unknown CBOR tag/.test(reason)) return "veraison-2511";
  if (reason.includes("unsigned CoRIM tag")) return "veraison-2608";
  // Both releases use the same words for the other errors, so the media types and the profile must tell them apart.
  const [byMediaType] = targetsOf([...(offer?.mediaTypes ?? []), sent]);
  return byMediaType ?? releaseOf(profileWithId(sent.parameters.get("profile") ?? ""));
}
