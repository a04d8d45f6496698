import { diagnose } from "../../cbor/diagnostic.js";
import { CborReader } from "../../cbor/reader.js";
import { Encoded, Major } from "../../cbor/value.js";
import type { Context } from "../../schema/context.js";
import type { Feature } from "../../schema/dialect.js";
import { printItem, readItem } from "../../schema/item.js";
import type { Json } from "../../schema/schema.js";
import { readSeconds } from "../common/time.js";
import { type Period, periodOf } from "../common/validity.js";
import { valuesByKey } from "../kinds.js";
import type { CoseMessage } from "./cose-message.js";
import { type Header, Label } from "./header-rules.js";
import { type Meta, meta } from "./meta.js";

/** What the protected header says of the signer, in corim-meta, in CWT claims or in both. */
export interface SignerClaims {
  readonly name?: string;
  /** A period that could not be read is `undefined`. */
  readonly periods: (Period | undefined)[];
  readonly template: Json;
  /** The part of the template that is corim-meta. */
  readonly meta?: Json;
}

export const coseSign: Feature = { name: "COSE_Sign" };
export const headerWithoutMeta: Feature = { name: "signature without corim-meta" };

export const Claim = { iss: 1, exp: 4, nbf: 5 } as const;

/**
 * Reads who signed and for how long. COSE_Sign has a header for the message and one for each signer. The names and
 * periods of all of them count, and `template` shows the first.
 */
export function readSignerClaims(
  message: CoseMessage,
  context: Context,
  depth: number,
  { needed = true } = {},
): SignerClaims {
  const [body, ...signers] = [message, ...(message.signers ?? [])].map((headers) =>
    statementsIn(headers.protected, context, depth),
  ) as [Statements, ...Statements[]];
  // The message's header applies to every signer, so it must agree with each signer's own.
  for (const own of signers) {
    compareClaims(body.fromMeta, own.fromCwt, context);
    compareClaims(own.fromMeta, body.fromCwt, context);
  }
  const all = [body, ...signers].flatMap((statements) => joined(statements) ?? []);
  context.offset = message.offset;
  if (needed && message.signers) context.uses(coseSign);
  else if (needed && !body.fromMeta) context.uses(headerWithoutMeta);
  // An empty list of signers means that none is trusted. Their headers were not read, so a name may well be there.
  if (needed && all.length === 0 && message.signers?.length !== 0) {
    context.warning("deviation", "the protected header names no signer, in corim-meta or in CWT claims");
  }
  const names = new Set(all.flatMap(({ name }) => name ?? []));
  return {
    template: {},
    ...all[0],
    name: names.size > 0 ? [...names].join(", ") : undefined,
    periods: all.flatMap(({ periods }) => periods),
  };
}

interface Statements {
  readonly fromMeta?: SignerClaims;
  readonly fromCwt?: SignerClaims;
}

function statementsIn(header: Header, context: Context, depth: number): Statements {
  const [metaItem, cwtItem] = [header.get(Label.corimMeta), header.get(Label.cwtClaims)];
  const fromMeta = metaItem && readMeta(metaItem.fork(), context, depth);
  const fromCwt = cwtItem && readCwtClaims(cwtItem, context);
  compareClaims(fromMeta, fromCwt, context);
  return { fromMeta, fromCwt };
}

function joined({ fromMeta, fromCwt }: Statements): SignerClaims | undefined {
  if (!fromMeta && !fromCwt) return undefined;
  return {
    name: fromMeta?.name ?? fromCwt?.name,
    periods: [...(fromMeta?.periods ?? []), ...(fromCwt?.periods ?? [])],
    template: Object.assign({}, fromMeta?.template, fromCwt?.template),
    meta: fromMeta?.template,
  };
}

/**
 * Checks that corim-meta and the CWT claims agree, as the draft demands. A date in only one of them is still enforced.
 */
function compareClaims(
  fromMeta: SignerClaims | undefined,
  fromCwt: SignerClaims | undefined,
  context: Context,
): void {
  if (!fromMeta || !fromCwt) return;
  const conflict = (what: string): void =>
    context.ambiguity("header", `corim-meta and the CWT claims ${what}; sign it again`);
  if (fromMeta.name !== undefined && fromCwt.name !== undefined && fromMeta.name !== fromCwt.name)
    conflict("name different signers");
  const [own, cwt] = [fromMeta.periods[0], fromCwt.periods[0]];
  const pairs = [
    ["not-before", "nbf", own?.start, cwt?.start],
    ["not-after", "exp", own?.end === undefined ? undefined : lastSecondBefore(own.end), cwt?.end],
  ] as const;
  for (const [field, claim, first, second] of pairs) {
    if (first === second) continue;
    if (first !== undefined && second !== undefined) conflict(`differ in ${field} and ${claim}`);
    else context.warning("deviation", `only one of corim-meta's ${field} and the CWT's ${claim} is set`);
  }
}

/** A CWT is no longer valid at the very second of `exp` (RFC 8392, section 3.1.4). */
function lastSecondBefore(expiry: number): number {
  return Math.ceil(expiry) - 1;
}

function readMeta(item: CborReader, context: Context, depth: number): SignerClaims {
  const { offset } = item;
  context.offset = offset;
  if (item.major !== Major.bytes) context.warning("deviation", "corim-meta is not wrapped in a byte string");
  const reader = item.major === Major.bytes ? item.embedded() : item;
  if (reader !== item && !context.admit(reader, depth)) return { periods: [undefined], template: {} };
  const value = readItem(meta, "corim-meta", reader, context);
  const template = printItem(meta, value);
  if (value instanceof Encoded) return { periods: [undefined], template };
  const name = nameOf(value.signer);
  return {
    name,
    periods: value.validity
      ? [periodOf("the signature", value.validity, () => ({ offset, path: "corim-meta.validity" }))]
      : [],
    template,
  };
}

/** Early drafts had a list of signers. It is reported as a fault, but still says who signed. */
function nameOf(signer: Meta["signer"] | Encoded | undefined): string | undefined {
  const listed = signer instanceof Encoded ? [new CborReader(signer.bytes).value()].flat() : [];
  const names =
    signer instanceof Encoded ? listed.map((item) => item instanceof Map && item.get(0)) : [signer?.name];
  const texts = names.filter((name) => typeof name === "string");
  return texts.length > 0 ? texts.join(", ") : undefined;
}

function readCwtClaims(item: CborReader, context: Context): SignerClaims {
  const template = { "cwt-claims": { cbor: diagnose(item.fork()) } };
  const fault = (what: string): undefined =>
    void context.error("header", `${what}; sign it again`, "cwt-claims");
  context.offset = item.offset;
  const claims = item.major === Major.map ? valuesByKey(item) : undefined;
  if (!claims || [...claims.keys()].some((key) => typeof key === "object")) {
    return { periods: [fault("the CWT claims must be a map with integers or text as its keys")], template };
  }
  const issuer = claims.get(Claim.iss);
  if (issuer?.major !== Major.text) fault("the CWT claims must name the signer, as text under iss");
  const [start, expiry] = [Claim.nbf, Claim.exp].map((key) => {
    const claim = claims.get(key);
    return claim && (readSeconds(claim) ?? Number.NaN);
  });
  const end = expiry === undefined ? undefined : lastSecondBefore(expiry);
  const place = context.place(["cwt-claims"]);
  const readable = !Number.isNaN(start) && !Number.isNaN(end);
  return {
    name: issuer?.major === Major.text ? issuer.text() : undefined,
    periods: [
      readable
        ? { of: "the signature", start, end, place: () => place }
        : fault("nbf and exp must be seconds"),
    ],
    template,
  };
}
