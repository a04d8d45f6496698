import { CorimkitError, type Finding, type Place } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { type CommonOptions, Report } from "../../core/report.js";
import type { Comid } from "../../formats/comid/comid.js";
import { measurementValues } from "../../formats/comid/measurement.js";
import { triples } from "../../formats/comid/triples.js";
import { contentTypes } from "../../formats/corim/cose-message.js";
import { Label } from "../../formats/corim/header-rules.js";
import { type ReadCorim, readCorim } from "../../formats/corim/read.js";
import type { ModelledTag } from "../../formats/corim/tag-set.js";
import { generationOf } from "../../formats/generations/generations.js";
import type { ServerScheme } from "../../formats/generations/servers/scheme.js";
import type { Server } from "../../formats/generations/servers/servers.js";
import {
  keyNameOf,
  measurementsIn,
  type Objection,
  type Rule,
  type Statements,
  statementsOf,
} from "../../formats/generations/servers/statements.js";

/** What a Veraison server would hold against a CoRIM. */
export interface Objections {
  /** If there is any of these, the server rejects the CoRIM. */
  readonly refusals: Objection[];
  /** The server accepts the CoRIM despite these, but then does not affirm the devices as intended. */
  readonly conflicts: Objection[];
}

/** How the server would receive a CoRIM. */
export interface Reception extends Objections {
  /** Further reasons to refuse it, which reading it for the target reports too. */
  readonly undecodable: Finding[];
  /** What it would store. */
  readonly statements: Statements;
}

export interface ServerSetup {
  /** The time at which certificates are judged; now, unless given. */
  readonly at?: Date;
  /** Profiles that the server has further schemes for. */
  readonly profiles?: CommonOptions["profiles"];
}

/** Whether the server trusts the CA of a signer is not known here. */
export async function receive(
  given: ReadCorim,
  server: Server,
  { at = new Date(), profiles = [] }: ServerSetup = {},
): Promise<Reception> {
  const { file, generations } = given;
  if (!generations.includes(server.target)) {
    const message = `cannot decode a CoRIM of ${generations[0] ?? "mixed generations"}; convert it, or check the --target`;
    return { refusals: [[message, { file }]], conflicts: [], undecodable: [], statements: statementsOf([]) };
  }
  const [profile = ""] = given.profiles;
  const isAdded = profiles.some((added) => (typeof added === "string" ? added : added.id) === profile);
  const scheme = server.schemes.get(profile) ?? (isAdded ? {} : undefined);
  const { corim, undecodable } = decode(given, server, scheme !== undefined);
  const tags = corim.tags.filter((tag) => tag !== undefined);
  const statements = statementsOf(scheme ? tags : []);
  const { refusals, conflicts } = objectionsToTags(tags, statements, scheme ?? {}, server);
  const unknown = corim.tags.indexOf(undefined);
  if (unknown >= 0)
    refusals.unshift(["takes only CoMIDs; leave this tag out", { file, path: `tags[${unknown}]` }]);
  if (!scheme) refusals.unshift([describeProfile(profile, server), { file, path: "profile" }]);
  const signature = await objectionToSignature(corim, at);
  if (signature) refusals.unshift([signature, { file, offset: corim.message?.offset }]);
  return { refusals, conflicts, undecodable, statements };
}

/** Reads the CoRIM again, since a first reading may have kept no triples, and had no target or a wider one. */
function decode(
  given: ReadCorim,
  server: Server,
  keepTriples: boolean,
): { corim: ReadCorim; undecodable: Finding[] } {
  const report = new Report({ maxSize: Number.MAX_SAFE_INTEGER });
  const generation = generationOf(server.target);
  const dialect = { ...generation, foreign: server.undecodable };
  const corim = readCorim(given, {
    report,
    purpose: "validate",
    dialect,
    onlyTo: keepTriples ? undefined : "check",
  });
  // What stands inside a field that the library skips is never decoded.
  const skipped = [...Object.values(triples.fields), ...Object.values(measurementValues.fields)]
    .filter((field) => generation.foreign.has(field))
    .map(({ name }) => name);
  const undecodable = report.findings.filter(
    ({ code, path = "" }) =>
      code === "target-unknown" &&
      !path
        .split(/[.[]/)
        .slice(0, -1)
        .some((step) => skipped.includes(step)),
  );
  return { corim, undecodable };
}

/** A CoMID names no profile, so its scheme is the first that knows all its measurement keys. */
export function objectionsToComid(tag: ModelledTag, server: Server): Objections {
  const statements = statementsOf([tag]);
  const keys = [...new Set(measurementsIn(statements.references).map(({ value }) => keyNameOf(value)))];
  const scheme = [...server.schemes.values()].find(
    (one) =>
      keys.every((key) => one.keys?.includes(key)) &&
      // A CoMID without measurements gives no hint of its scheme, so any scheme that would accept it is chosen.
      (keys.length > 0 || (one.keys && apply(one.refuses, statements).length === 0)),
  );
  return objectionsToTags([tag], statements, scheme ?? {}, server);
}

function objectionsToTags(
  tags: readonly ModelledTag[],
  statements: Statements,
  scheme: ServerScheme,
  server: Server,
): Objections {
  const ofTags = new Map<string, Place>();
  for (const tag of tags) {
    const [message, place] = objectionToTag(tag, server) ?? [];
    if (message && place && !ofTags.has(message)) ofTags.set(message, place);
  }
  return {
    refusals: [...ofTags, ...apply(scheme.refuses, statements)],
    conflicts: apply(scheme.cannotHold, statements),
  };
}

function objectionToTag({ kind, model, context }: ModelledTag, server: Server): Objection | undefined {
  if (kind !== "comid")
    return ["takes only CoMIDs; move this tag to a CoRIM that you do not submit", context.placeOf([])];
  const kinds = Object.keys((model as Comid).triples ?? {});
  const refused = kinds.find((name) => server.refusedTriples.includes(name));
  if (refused) return [`cannot store "${refused}"; leave them out`, context.placeOf(["triples", refused])];
  if (kinds.some((name) => server.triples.includes(name))) return undefined;
  return [
    "knows none of these triples, so it finds the CoMID empty; leave the CoMID out",
    context.placeOf("triples"),
  ];
}

function apply(rules: readonly Rule[] = [], statements: Statements): Objection[] {
  return rules.map((rule) => rule(statements)).filter((objection) => objection !== undefined);
}

function describeProfile(profile: string, { schemes }: Server): string {
  const [example = ""] = schemes.keys();
  const fix = `name one that it has a scheme for, such as ${quote(example)}`;
  return profile
    ? `has no scheme for the profile ${quote(profile)}, unless you added one; ${fix}`
    : `needs a profile; ${fix}`;
}

async function objectionToSignature({ message, file }: ReadCorim, at: Date): Promise<string | undefined> {
  // COSE_Sign is among the features that it cannot decode.
  if (!message || message.signers) return undefined;
  if (message.protected.get(Label.contentType)?.fork().value() !== contentTypes.corim)
    return `needs the content type ${contentTypes.corim} in the protected header; sign it again`;
  if (!message.protected.has(Label.x5chain))
    return "cannot trust a signature without a certificate in the protected header; sign it with --cert, or submit it unsigned";
  const [{ algorithms }, { readX5chain }, { checkIntact }] = await Promise.all([
    import("../../signing/keys/algorithms.js"),
    import("../../signing/cose/header.js"),
    import("../../signing/cose/intact.js"),
  ]);
  const algorithm = algorithms.find(({ id }) => id === message.protected.get(Label.alg)?.fork().value());
  if (algorithm?.specifies || algorithm?.family === "ML-DSA") {
    const fix = algorithm.specifies ? `with --alg ${algorithm.specifies}` : "with an ECDSA, EdDSA or RSA key";
    return `does not know the algorithm ${algorithm.name}; sign it ${fix}`;
  }
  try {
    await checkIntact(message, file);
    const [signer] = readX5chain(message, file);
    const now = at.getTime() / 1000;
    if (signer && (now < signer.notBefore || now > signer.notAfter))
      return "cannot trust the signer's certificate, which is expired or not yet valid; sign it with a current one";
  } catch (error) {
    if (!(error instanceof CorimkitError)) throw error;
    return `cannot verify the signature: ${error.findings[0]?.message}`;
  }
  return undefined;
}

/** Every reason for which the server would store nothing. */
export function refusalsOf(
  { undecodable, refusals }: Reception,
  server: Server,
): Omit<Finding, "severity">[] {
  return [
    ...refusals.map(([message, place]) => ({ ...place, message: describeRefusal(server, message) })),
    ...undecodable.map(({ severity: _, ...finding }) => ({
      ...finding,
      message: `a ${server.target} server would refuse this: ${finding.message}`,
    })),
  ].map((finding) => ({ ...finding, code: "target-refuses" }));
}

export function describeRefusal({ target }: Server, message: string): string {
  return `a ${target} server would refuse this: it ${message}`;
}

export function describeConflict({ target }: Server, message: string): string {
  return `a ${target} server would store this, but it ${message}`;
}

export function warnOfObjections({ refusals, conflicts }: Objections, server: Server, report: Report): void {
  for (const [message, place] of refusals)
    report.warning("target-refuses", describeRefusal(server, message), place);
  for (const [message, place] of conflicts)
    report.warning("target-refuses", describeConflict(server, message), place);
}
