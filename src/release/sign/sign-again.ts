import { encode } from "../../cbor/encode.js";
import { failure } from "../../core/findings.js";
import { type Content, type Input, readInput } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import type { Report } from "../../core/report.js";
import { type CoseMessage, checkEnvelope } from "../../formats/corim/cose-message.js";
import { headerValue, Label } from "../../formats/corim/header-rules.js";
import { readSignerClaims } from "../../formats/corim/signer-claims.js";
import { cborIn, type Document, identify } from "../../formats/document.js";
import { readingContext } from "../../formats/tags.js";
import type { SignedKind } from "../../manifest/signed-content.js";
import { openSigned } from "../../manifest/verify-cose.js";
import { scratchContext } from "../../schema/context.js";
import { resolvePayload } from "../../signing/cose/payload.js";
import { rewriteMessage } from "../../signing/cose/rewrite.js";
import { asSigned, signStructure } from "../../signing/cose/signature.js";
import { CTT_LABEL } from "../../signing/timestamp/cose.js";
import {
  type EarlierSignature,
  earlierSignatures,
  refuseSecondUse,
  requireIntact,
} from "./earlier-signatures.js";
import type { SignatureOptions, Signer } from "./signer.js";
import { signatureBy } from "./signing-key.js";

export interface SignAgainOptions {
  /** Signs the payload of a signed file, and drops the signatures that it has. */
  replace?: boolean;
  /**
   * Adds a signer to a COSE_Sign message. On an unsigned file, or with `replace`, it starts a new COSE_Sign message.
   */
  addSigner?: boolean;
  /** The manifest, where the signed file is detached or a hash envelope. */
  payload?: Input;
}

/** A file that is signed already. */
export interface Earlier {
  readonly file: string;
  readonly document: Document;
  readonly message: CoseMessage;
  /** The manifest's own bytes. */
  readonly manifest: Content;
  /** The payload that the signatures cover: the manifest, or its digest in a hash envelope. */
  readonly signed: Uint8Array;
  readonly signatures: readonly (EarlierSignature | undefined)[];
}

type Options = SignAgainOptions & SignatureOptions;

/** Opens a file that is signed already. It returns nothing if the file is not a signed manifest of this kind. */
export async function openEarlier(
  content: Content,
  kind: SignedKind,
  options: Options,
  report: Report,
): Promise<Earlier | undefined> {
  const { file } = content;
  const { replace, addSigner, payload } = options;
  const reader = cborIn(content);
  const document = reader && identify(reader, scratchContext(), 0);
  if (document?.kind !== `signed-${kind}`) {
    if (payload === undefined) return undefined;
    throw failure("usage", "--payload is for a file that is signed already; leave it out", { file });
  }
  if (!replace && !addSigner) {
    const message = `this is a signed ${kind === "corim" ? "CoRIM" : "CoSWID"}; to sign its payload again, pass --replace, or --add-signer to keep its signers`;
    throw failure("wrong-kind", message, { file });
  }
  const { message } = openSigned(content, kind, report);
  if (!replace) checkRoomForSigner(message, options, file);
  const given = payload === undefined ? undefined : readInput(payload, report);
  const { content: manifest, signed } = resolvePayload(message, given, file);
  const signatures = await earlierSignatures(message, signed, file);
  await requireIntact(signatures, file, report);
  noteLostStamp(message, options, file, report);
  return {
    file,
    document,
    message,
    manifest: { file: given?.file ?? file, bytes: manifest.source },
    signed,
    signatures,
  };
}

function checkRoomForSigner(message: CoseMessage, { detached, hashEnvelope }: Options, file: string): void {
  if (!message.signers) {
    const fix =
      "start a message for several signers with --replace --add-signer, and have each of them sign again";
    throw failure(
      "wrong-kind",
      `this is a COSE_Sign1 message, whose signature cannot be carried over; ${fix}`,
      { file },
    );
  }
  if (message.signers.length >= limits.signers) {
    const fix = "start again with --replace --add-signer";
    throw failure("limit-chain", `it has the limit of ${limits.signers} signers already; ${fix}`, { file });
  }
  if ((detached && message.payload) || (hashEnvelope && !headerValue(message, Label.payloadHashAlg))) {
    const message =
      "a further signer keeps the form of the message; leave out --detached and --hash-envelope";
    throw failure("usage", message, { file });
  }
}

function noteLostStamp(message: CoseMessage, { replace }: Options, file: string, report: Report): void {
  if (!message.unprotected.has(CTT_LABEL)) return;
  if (replace)
    report.notice("timestamp", "the time stamp goes with the old signatures; stamp the new file", { file });
  else {
    const fix = "pass --allow-loss, and stamp it again while the certificates of all signers are valid";
    report.loss("the time stamp covers the list of signers, so it does not fit a longer one", fix, { file });
  }
}

/** The COSE_Sign message with one more signer, or with `prepare` the bytes to be signed. */
export async function appendSigner(
  { file, document, message, signed, signatures }: Earlier,
  signer: Signer,
  report: Report,
): Promise<Uint8Array> {
  await refuseSecondUse(signatures, signer.key.publicKey, file);
  const own = encode(signer.header);
  const entry = (signature: Uint8Array): Uint8Array =>
    rewriteMessage(document, { signer: [own, new Map(), signature] });
  checkHeadersAgree(entry(new Uint8Array()), signer.kind, file, report);
  const data = signStructure(asSigned(message), own, signed);
  const signature = await signatureBy(signer.key, signer.algorithm, data);
  return signature ? entry(signature) : data;
}

/** The message's header also applies to the new signer, and `verify` would refuse the two if they disagreed. */
function checkHeadersAgree(bytes: Uint8Array, kind: SignedKind, file: string, report: Report): void {
  const own = report.aside();
  const { document, message: whole } = openSigned({ file, bytes }, kind, own);
  const context = readingContext(file, { report: own, purpose: "verify" });
  const message = { ...whole, signers: whole.signers?.slice(-1) };
  checkEnvelope(message, kind, context);
  readSignerClaims(message, context, document.depth + 2, { needed: false });
  for (const finding of own.findings) if (finding.severity === "error") report.add(finding);
  report.stopOnErrors();
}
