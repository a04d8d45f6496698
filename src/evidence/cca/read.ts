import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { hashAlgorithm } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { algorithmName } from "../../formats/common/algorithm-name.js";
import type { Digest } from "../../formats/common/digest.js";
import { type CoseMessage, readCoseMessage } from "../../formats/corim/cose-message.js";
import { type Document, identify } from "../../formats/document.js";
import { valuesByKey } from "../../formats/kinds.js";
import { type ReadOptions, readingContext } from "../../formats/tags.js";
import type { Schema } from "../../schema/schema.js";
import { claimedDigest } from "../digest.js";
import type { ParsedEvidence } from "../format.js";
import {
  PLATFORM_TOKEN,
  type PlatformClaims,
  platformClaims,
  platformProfiles,
  REALM_TOKEN,
  type RealmClaims,
  realmClaims,
  realmProfiles,
} from "./token.js";

interface SignedClaims<Claims> {
  readonly claims: Claims;
  readonly message: CoseMessage;
}

export interface CcaToken extends ParsedEvidence {
  readonly platform: SignedClaims<PlatformClaims>;
  readonly realm: SignedClaims<RealmClaims>;
  /** One for each software component. */
  readonly components: readonly Digest[];
  /** The initial measurement, and then the extensible ones. */
  readonly registers: readonly Digest[];
}

/** The CoAP content format of application/eat+cwt. */
const EAT_CWT = 263;

/** The members of the collection, with or without its tag. */
export function collectionMembers({ reader }: Document): Map<unknown, CborReader> {
  const collection = reader.fork();
  if (collection.tag !== undefined) collection.enter();
  return collection.major === Major.map ? valuesByKey(collection) : new Map();
}

export function readToken(document: Document, file: string, options: ReadOptions): CcaToken | undefined {
  const { report } = options;
  const { errors } = report;
  const members = collectionMembers(document);
  const member = <Claims>(name: string, key: number, schema: Schema<Claims>) =>
    readSigned(embeddedToken(members.get(key), name, file), schema, document.depth, file, {
      ...options,
      path: [name],
    });
  const platform = member("platform", PLATFORM_TOKEN, platformClaims);
  const realm = member("realm", REALM_TOKEN, realmClaims);
  if (!platform || !realm || report.errors > errors) return undefined;
  if (members.size > 2) {
    const message = "the token has more members than the platform's and the realm's; they are not read";
    report.warning("unsupported", message, { file });
  }
  const profile = platform.claims["cca-platform-profile"];
  requireProfile("platform", profile, platformProfiles, file);
  requireProfile("realm", realm.claims["cca-realm-profile"], realmProfiles, file);
  return { profile, platform, realm, ...digestsOf(platform.claims, realm.claims, file, report) };
}

function embeddedToken(member: CborReader | undefined, name: string, file: string): CborReader {
  const [type, value, more] = member?.major === Major.array ? member.children(3) : [];
  const wrapped = type?.value() === EAT_CWT && !more ? value : member;
  if (wrapped?.major === Major.bytes) return wrapped.fork().embedded();
  const fault = member ? "is not a byte string that holds a COSE message" : "is missing";
  const message = `the ${name} token ${fault}; get the whole CCA token again`;
  throw failure("wrong-type", message, { file, offset: member?.offset });
}

function readSigned<Claims>(
  token: CborReader,
  schema: Schema<Claims>,
  depth: number,
  file: string,
  options: ReadOptions,
): SignedClaims<Claims> | undefined {
  const context = readingContext(file, options);
  const document = identify(token, context, depth + 2);
  const message = document && readCoseMessage({ ...document, severalSigners: false }, context);
  if (!message) return undefined;
  if (!message.payload) {
    const place = { file, offset: message.offset };
    throw failure("payload", "this part of the token has no claims; get the token again", place);
  }
  if (!context.admit(message.payload, document.depth + 1)) return undefined;
  const claims = schema.read(message.payload.fork(), context);
  if (context.faults === 0) return { claims, message };
  // For `inspect`, the faults above were only warnings.
  context.options.report.stopOnErrors();
  throw failure("wrong-type", "the token's claims cannot be read; get it again", context.place());
}

function requireProfile(
  name: string,
  profile: string | undefined,
  known: readonly (string | undefined)[],
  file: string,
): void {
  if (known.includes(profile)) return;
  const message = `the ${name} token has the profile ${quote(profile ?? "")}, and corimkit reads only ${known.filter(Boolean).join(", ")}`;
  throw failure("evidence-version", message, { file, path: `${name}.cca-${name}-profile` });
}

function digestsOf(
  platform: PlatformClaims,
  realm: RealmClaims,
  file: string,
  report: Report,
): Pick<CcaToken, "components" | "registers"> {
  // Arm's profiles want the algorithm as text.
  const digest = (named: string, value: Uint8Array, what: string, path: string): Digest => {
    const { algorithm } = claimedDigest(named, value, what, report, { file, path });
    return { algorithm: hashAlgorithm(algorithm)?.name ?? algorithm, value };
  };
  const components = platform["cca-platform-sw-components"].map((component, index) => {
    const own = hashAlgorithm(algorithmName(component["measurement-description"] ?? ""))?.name;
    const named = own ?? platform["cca-platform-hash-algo-id"];
    return digest(named, component["measurement-value"], `software component ${index}`, "platform");
  });
  const values = [realm["cca-realm-initial-measurement"], ...realm["cca-realm-extensible-measurements"]];
  const registers = values.map((value, index) =>
    digest(realm["cca-realm-hash-algo-id"], value, registerName(index), "realm"),
  );
  return { components, registers };
}

export function registerName(index: number): string {
  return index === 0 ? "RIM" : `REM ${index - 1}`;
}
