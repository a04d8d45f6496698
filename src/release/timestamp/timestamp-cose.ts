import { failure } from "../../core/findings.js";
import { type Input, readEmbeddedInput, readInput } from "../../core/input.js";
import { type Report, reporting, type WithFindings } from "../../core/report.js";
import { type CoseMessage, signersOf } from "../../formats/corim/cose-message.js";
import { headerValue, Label } from "../../formats/corim/header-rules.js";
import type { SignedEnvelope, SignedKind } from "../../manifest/signed-content.js";
import { openSigned } from "../../manifest/verify-cose.js";
import { rewriteMessage } from "../../signing/cose/rewrite.js";
import { algorithms } from "../../signing/keys/algorithms.js";
import { type Hash, hashes } from "../../signing/keys/digests.js";
import { CTT_LABEL, stampedField } from "../../signing/timestamp/cose.js";
import { earlierSignatures, requireIntact } from "../sign/earlier-signatures.js";
import {
  checkTimestampOptions,
  requestFor,
  type Stampable,
  type Timestamped,
  type TimestampOptions,
  tokenFor,
} from "./stamping.js";

/** Puts an RFC 3161 token over all signatures into the unprotected header, as `3161-ctt` of RFC 9921. */
export function timestampCorim(input: Input, options: TimestampOptions): Promise<WithFindings<Timestamped>> {
  return timestampMessage("corim", input, options);
}

export function timestampCoswid(input: Input, options: TimestampOptions): Promise<WithFindings<Timestamped>> {
  return timestampMessage("coswid", input, options);
}

function timestampMessage(
  kind: SignedKind,
  input: Input,
  options: TimestampOptions,
): Promise<WithFindings<Timestamped>> {
  return reporting(options, async (report) => {
    checkTimestampOptions(options);
    const envelope = openSigned(
      (options.request ? readInput : readEmbeddedInput)(input, report),
      kind,
      report,
    );
    const stampable = await stampableOf(envelope, report);
    if (options.request) return requestFor(stampable);
    checkEarlierStamp(envelope, report);
    report.stopOnErrors();
    const { bytes: token, ...stamp } = await tokenFor(stampable, options, report);
    return { bytes: rewriteMessage(envelope.document, { token }), ...stamp };
  });
}

async function stampableOf({ file, document, message }: SignedEnvelope, report: Report): Promise<Stampable> {
  const signatures = await earlierSignatures(message, message.payload?.source ?? new Uint8Array(), file);
  if (message.payload) await requireIntact(signatures, file, report);
  return {
    data: stampedField(document),
    hash: hashOf(message),
    certificates: signatures.map((one) => one?.certificate),
    place: { file },
  };
}

/** RFC 9921 recommends the signature's own hash. */
function hashOf(message: CoseMessage): Hash {
  const [id] = signersOf(message).map((signer) => headerValue(signer, Label.alg)?.value());
  const own = algorithms.find((algorithm) => algorithm.id === id)?.hash;
  return hashes.find((hash) => hash === own) ?? "SHA-256";
}

function checkEarlierStamp({ file, message }: SignedEnvelope, report: Report): void {
  if (message.protected.has(CTT_LABEL))
    throw failure("header", `label ${CTT_LABEL} is in the protected header; sign it again with --replace`, {
      file,
    });
  if (!message.unprotected.has(CTT_LABEL)) return;
  const fix = "keep this file, or pass --allow-loss to replace the stamp";
  report.loss("the header holds one time stamp, and it has an earlier one", fix, { file });
}
