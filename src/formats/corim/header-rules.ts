import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import type { Context } from "../../schema/context.js";

/** COSE header labels (RFC 9052, 9360 and 9597, and the CoRIM draft). */
export const Label = {
  alg: 1,
  crit: 2,
  contentType: 3,
  kid: 4,
  corimMeta: 8,
  cwtClaims: 15,
  x5bag: 32,
  x5chain: 33,
  x5t: 34,
  x5u: 35,
  payloadHashAlg: 258,
  preimageContentType: 259,
  payloadLocation: 260,
} as const;

/** The content type that drafts 00 to 06 demanded of a signed CoRIM. */
export const EARLY_CORIM_TYPE = "application/corim-unsigned+cbor";

/** A cursor at the value of each label. Fork it before reading. */
export type Header = ReadonlyMap<unknown, CborReader>;

export interface Headers {
  readonly protectedBytes: Uint8Array;
  readonly protected: Header;
  readonly unprotected: Header;
}

export function headerValue(headers: Headers, label: number): CborReader | undefined {
  return (headers.protected.get(label) ?? headers.unprotected.get(label))?.fork();
}

/** Finds the labels that could make two readers understand the headers differently (RFC 9052, section 3). */
export function labelFaults(headers: Headers): { message: string; at: CborReader }[] {
  const faults: [string, CborReader][] = [];
  for (const [label, value] of [...headers.protected, ...headers.unprotected]) {
    if (typeof label === "object" || typeof label === "boolean") {
      faults.push(["a header label is neither an integer nor text", value]);
    }
  }
  const onlyProtected: unknown[] = [Label.crit, Label.corimMeta, Label.cwtClaims, Label.payloadHashAlg];
  for (const [label, value] of headers.unprotected) {
    if (headers.protected.has(label)) {
      faults.push([`label ${label} is in both the protected and the unprotected header`, value]);
    } else if (onlyProtected.includes(label)) {
      faults.push([`label ${label} is outside the protected header, so anyone could have set it`, value]);
    }
  }
  const type = headerValue(headers, Label.contentType);
  if (type && headerValue(headers, Label.payloadHashAlg)) {
    faults.push([
      "a hash envelope has a content type (label 3), so its digest could be taken for the content",
      type,
    ]);
  }
  return faults.map(([fault, at]) => ({ message: `${fault}; sign it again`, at }));
}

const isBytes = ({ major }: CborReader): boolean => major === Major.bytes;
const isLabel = (item: CborReader): boolean => item.atInteger || item.major === Major.text;
const listOf =
  (fits: (item: CborReader) => boolean) =>
  (item: CborReader): boolean =>
    item.major === Major.array && item.children(1).length > 0 && item.children().every(fits);

const types: [keyof typeof Label, string, (item: CborReader) => boolean][] = [
  ["alg", "an integer", (item) => item.atInteger],
  ["crit", "a list of labels", listOf(isLabel)],
  // Older tools write text.
  ["kid", "bytes", (item) => isBytes(item) || item.major === Major.text],
  ["x5chain", "a certificate's bytes, or a list of them", (item) => isBytes(item) || listOf(isBytes)(item)],
];

export function checkHeaderRules(headers: Headers, context: Context): void {
  for (const { message, at } of labelFaults(headers)) {
    context.offset = at.offset;
    context.ambiguity("header", message);
  }
  for (const [name, expected, fits] of types) {
    const item = headerValue(headers, Label[name]);
    context.offset = item?.offset;
    if (item && !fits(item))
      context.error("header", `${name} (label ${Label[name]}) must be ${expected}; sign it again`);
  }
}
