// The certificates in a signer's headers (RFC 9360). None of them is trusted for being there.
import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { filterAwaited } from "../../core/awaited.js";
import { sameBytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { limits } from "../../core/limits.js";
import { type Headers, headerValue, Label } from "../../formats/corim/header-rules.js";
import type { Chain } from "../trust/judged-signature.js";
import { type Certificate, hasUnreadableKey, parseCertificate } from "../x509/certificate.js";
import { readThumbprint } from "./thumbprint.js";

/** The items of a COSE_X509, which is an array of certificates or a single one. */
function entriesOf(value: CborReader | undefined, most: number): CborReader[] {
  if (!value) return [];
  return value.major === Major.array ? value.fork().children(most) : [value.fork()];
}

const bytesOf = (item: CborReader): Uint8Array =>
  item.major === Major.bytes ? item.fork().bytes() : new Uint8Array();

function limitedEntries(headers: Headers, name: "x5chain" | "x5bag", file: string): CborReader[] {
  const value = headerValue(headers, Label[name]);
  const items = entriesOf(value, limits.chain + 1);
  if (items.length <= limits.chain) return items;
  const message = `${name} is over the limit of ${limits.chain} certificates; sign it with fewer`;
  throw failure("limit-chain", message, { file, offset: value?.offset });
}

/** The certificates of x5chain, the signer's first. */
export function readX5chain(headers: Headers, file: string): Certificate[] {
  const chain = limitedEntries(headers, "x5chain", file).map((item, index) => {
    const certificate = parseCertificate(bytesOf(item));
    if (certificate) return certificate;
    const fault = hasUnreadableKey(bytesOf(item))
      ? "has a key that is damaged or not supported, such as a DSA key that inherits its parameters; sign it under another certificate"
      : "is no certificate; fetch the file again";
    const message = `entry ${index + 1} of x5chain ${fault}`;
    throw failure("certificate-invalid", message, { file, offset: item.offset });
  });
  checkThumbprint(headers, file);
  return chain;
}

/** A bag may hold certificates that have nothing to do with the message, so one that cannot be read is no fault. */
export function readX5bag(headers: Headers, file: string): Certificate[] {
  return limitedEntries(headers, "x5bag", file).flatMap((item) => parseCertificate(bytesOf(item)) ?? []);
}

/** Headers in which x5t and x5chain name different signers are refused, whichever of them is protected. */
export function checkThumbprint(headers: Headers, file: string): void {
  const item = headerValue(headers, Label.x5t);
  const [first] = entriesOf(headerValue(headers, Label.x5chain), 1);
  if (!first || readThumbprint(item)?.names(bytesOf(first)) !== false) return;
  const message = "the first certificate of x5chain is not the one that x5t names; fetch the file again";
  throw failure("header", message, { file, offset: item?.offset });
}

/**
 * A chain for each certificate that may be the signer's. That is the first of x5chain. Without x5chain, it is the one
 * that x5t names, in x5bag or among those `given`. Without x5t too, it is each one in x5bag whose key `signed`.
 */
export async function chainsIn(
  headers: Headers,
  given: readonly Certificate[],
  signed: (certificate: Certificate) => Promise<boolean>,
  file: string,
): Promise<Chain[]> {
  const [first, ...others] = readX5chain(headers, file);
  const bag = readX5bag(headers, file);
  if (first) return [[first, ...others, ...bag]];
  const thumbprint = readThumbprint(headerValue(headers, Label.x5t));
  const candidates = thumbprint
    ? [...bag, ...given].filter(({ raw }) => thumbprint.names(raw))
    : await filterAwaited(bag, signed);
  return candidates.map((signer) => [signer, ...bag]);
}

/** The error message for headers in which `chainsIn` finds no chain. */
export function whyNoChain(headers: Headers): string {
  const [x5t, x5bag, x5u] = [Label.x5t, Label.x5bag, Label.x5u].map((label) => headerValue(headers, label));
  const thumbprint = readThumbprint(x5t);
  if (thumbprint)
    return `the signer's certificate is named by its ${thumbprint.name} thumbprint (x5t), and no certificate at hand has it; give it with --intermediates`;
  if (x5bag)
    return "the signature matches no certificate of x5bag: the signer's is missing, or the file was changed after signing; verify it with --key";
  if (x5t)
    return "the signer's certificate is named by a thumbprint (x5t) whose hash is not known; verify it with --key";
  return x5u
    ? "the signer's certificate is named by an address (x5u), which corimkit never fetches; verify it with --key"
    : "the signature carries no certificate (x5chain); verify it with --key, or sign it with --cert";
}

/**
 * Why the signature does not cover the signer's certificate, if it does not. Anyone could then swap that certificate
 * for another with the same key.
 */
export function whyUncovered(headers: Headers, { raw }: Certificate): string | undefined {
  const thumbprint = readThumbprint(headers.protected.get(Label.x5t));
  const bag = entriesOf(headers.protected.get(Label.x5bag), limits.chain);
  if (headers.protected.has(Label.x5chain) || bag.some((item) => sameBytes(bytesOf(item), raw)))
    return undefined;
  if (thumbprint?.names(raw))
    return thumbprint.filterOnly
      ? `${thumbprint.name} in x5t is too weak to identify one certificate`
      : undefined;
  const name = (["x5chain", "x5bag"] as const).find((label) => headers.unprotected.has(Label[label]));
  return `${name ?? "x5t"} is not protected`;
}
