// What to do when a server reads another generation or profile than the file has.

import { quote } from "../core/printable.js";
import type { ReadCorim } from "../formats/corim/read.js";
import { generationOf } from "../formats/generations/generations.js";
import type { Target } from "../formats/generations/targets.js";
import { migrations } from "../formats/migration/migrations.js";
import { profileWithId } from "../formats/profiles/registry.js";
import { isListed, type MediaType, withProfile } from "./media-type.js";
import { SIGNED_TYPE } from "./protocol.js";
import type { Secrets } from "./secrets.js";

/** What a server says that it reads. */
export interface Offer {
  readonly mediaTypes: readonly MediaType[];
  readonly target?: Target;
}

/** Each media type is shared by two generations. The one that a release of Veraison reads comes first. */
const likeliestFirst: readonly Target[] = ["veraison-2608", "ietf", "veraison-2511", "cocli-1.0"];

export function fitsOffer(corim: ReadCorim, sent: MediaType, { mediaTypes, target }: Offer): boolean {
  return (
    (mediaTypes.length === 0 || isListed(sent, mediaTypes)) && (!target || corim.generations.includes(target))
  );
}

/** Advice on turning the file into something that the server reads. Returns undefined if the offer gives no hint. */
export function adviceFor(corim: ReadCorim, offer: Offer, secrets: Secrets): string | undefined {
  const { mediaTypes } = offer;
  const [own] = corim.profiles;
  const offered = [...new Set(mediaTypes.map(({ parameters }) => parameters.get("profile")))];
  const keepsProfile = offered.length === 0 || offered.includes(undefined) || offered.includes(own);
  const profile = keepsProfile ? own : migrationTo(own, offered);

  const forProfile = mediaTypes.filter(({ type }) => isListed(withProfile(type, profile), mediaTypes));
  const readable = offer.target ? [offer.target] : targetsOf(forProfile.length > 0 ? forProfile : mediaTypes);
  const fitting = readable.find((target) => corim.generations.includes(target));
  const target = fitting ?? readable[0];

  if (!keepsProfile && profile === undefined) {
    // Only the server's words are masked. A mask in our own, known words would give the secret away.
    const names = offered.slice(0, 12).map((id) => quote(secrets.mask(id ?? "")));
    return `the file has ${own ? `the profile ${quote(own)}` : "no profile"}; build it${target ? ` with --target ${target}` : ""} for a profile that the server takes: ${names.join(", ")}`;
  }
  if (!keepsProfile || (target && !fitting)) {
    const conversion = conversionTo(
      target ?? corim.generations[0],
      keepsProfile ? undefined : profile,
      corim,
    );
    const unsure = !fitting && readable.includes("ietf") && target !== "ietf";
    return unsure ? `${conversion} (for a server of draft 11, use --target ietf)` : conversion;
  }
  if (isListed(withProfile(corim.mediaType, own), mediaTypes)) {
    return "the file itself fits, so leave --media-type out to have it derived";
  }
  if (corim.message && fitting) return "it takes no signed CoRIM; submit the unsigned one";
  if (!corim.message && forProfile.some(({ type }) => type === SIGNED_TYPE)) {
    return "it takes signed CoRIMs only; sign the file with corimkit corim sign";
  }
  return undefined;
}

export function targetsOf(mediaTypes: readonly MediaType[]): Target[] {
  return likeliestFirst.filter((target) =>
    mediaTypes.some(({ type }) => type === generationOf(target).mediaType),
  );
}

/** The offered profile that `convert` can move the file to. */
function migrationTo(own: string | undefined, offered: readonly (string | undefined)[]): string | undefined {
  const from = own === undefined ? undefined : profileWithId(own);
  return migrations
    .filter((migration) => migration.from === from)
    .flatMap(({ to }) => to.ids)
    .find((id) => offered.includes(id));
}

function conversionTo(target: Target = "ietf", profile: string | undefined, corim: ReadCorim): string {
  const command = [
    ...["corimkit", "convert", corim.file, "--target", target],
    ...(profile ? ["--profile", profile] : []),
    // The signature cannot be carried over.
    ...(corim.message ? ["--allow-loss"] : []),
    ...["-o", "converted.cbor"],
  ];
  const needs = `it needs --target ${target}${profile ? ` and the profile ${quote(profile)}` : ""}`;
  return `${needs}; ${corim.message ? "convert the file, then sign it again" : "convert the file"}: ${command.map(shellWord).join(" ")}`;
}

function shellWord(word: string): string {
  return /^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
