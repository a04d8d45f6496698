import { CborReader } from "../cbor/reader.js";
import { type Content, readInput } from "../core/input.js";
import { Report } from "../core/report.js";
import { envelopeOf } from "../formats/corim/read.js";
import { readSignerClaims } from "../formats/corim/signer-claims.js";
import { identify } from "../formats/document.js";
import { scratchContext } from "../schema/context.js";
import { claimedSigners } from "./cose-signers.js";
import { type IdentifiedFile, identifyFile } from "./identify.js";
import type { Manifest } from "./manifest.js";
import { openManifest } from "./open.js";
import type { ManifestTrust } from "./trust.js";

/** What a file claims about itself. None of it has been verified. */
export type ManifestClaims = Pick<
  Manifest,
  "kind" | "id" | "signature" | "signers" | "signersBeside" | "periods"
>;

/**
 * Reads as much as it can of a file that failed verification. It reports nothing, since verification has reported the
 * faults.
 */
export async function claimsOf(
  content: Content,
  { maxSize, profiles, signature }: ManifestTrust,
): Promise<ManifestClaims | undefined> {
  const unheard = new Report({ maxSize, profiles });
  const identified = await identifyFile(content);
  const whole = await unheard.attempt(() =>
    openManifest(content, undefined, unheard, { purpose: "display", keepGoing: true }),
  );
  const claims = whole ?? (await unheard.attempt(() => claimsInHeaders(identified)));
  if (!claims || signature === undefined) return claims;
  const { openSwidFile } = await import("../formats/swid-xml/file.js");
  const { signersBeside } = await import("./swid-signers.js");
  const signers = await unheard.attempt(() =>
    signersBeside(readInput(signature, unheard), openSwidFile(content)),
  );
  return { ...claims, signersBeside: signers ?? [] };
}

/** Reads only the COSE headers, for a signed manifest whose payload is detached or damaged. */
function claimsInHeaders({ kind: encoding, file, bytes }: IdentifiedFile): ManifestClaims | undefined {
  const document = encoding === "cbor" ? identify(new CborReader(bytes), scratchContext(), 0) : undefined;
  const kind = (["corim", "coswid"] as const).find((one) => document?.kind === `signed-${one}`);
  const message = document && kind && envelopeOf(document, file, { report: new Report() }).message;
  if (!message) return undefined;
  const { periods } = readSignerClaims(message, scratchContext(), document.depth + 2);
  return { kind, signature: "not-checked", signers: claimedSigners(message, document.depth), periods };
}
