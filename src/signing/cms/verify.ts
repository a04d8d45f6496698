import { sameBytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import type { Report } from "../../core/report.js";
import type { SwidFile } from "../../formats/swid-xml/file.js";
import { digestIds, digestOf } from "../keys/digests.js";
import { type Method, methods } from "../swid/algorithms.js";
import { crlfCopies, hasWideCharacters, withOtherLineEnds } from "../swid/line-ends.js";
import type { CandidateBytes, FoundSignature, SignatureParts } from "../swid/signature.js";
import { Cms, schemeIds, signatureIds } from "./identifiers.js";
import { readSignedData, type SignerInfo } from "./read.js";
import { identifies } from "./signer-identifier.js";

const tagTypes: readonly string[] = [Cms.data, Cms.xml];

/**
 * A signature for each signer. Each is checked against the tag that the user gave, even if the CMS carries its own
 * copy.
 */
export function cmsSignatures(signature: Content, tags: SwidFile): FoundSignature[] {
  const { file } = signature;
  const { contentType, content, certificates, signers } = readSignedData(signature);
  if (signers.length > limits.signers) {
    const message = `there are ${signers.length} signers, over the limit of ${limits.signers}; sign it with fewer`;
    throw failure("limit-chain", message, { file });
  }
  const [exact, ...changed] = withOtherLineEnds(tags);
  const copies = [exact as CandidateBytes, ...crlfCopies(tags), ...changed].filter(
    ({ data }) => !content || sameBytes(data, content),
  );
  const covered = new Set(tags.tags.map(({ element }) => element));

  function open(signer: SignerInfo, report: Report): SignatureParts {
    const { attributes, signature: value } = signer;
    const method = methodOf(signer, file);
    if (!tagTypes.includes(contentType) || (attributes && attributes.contentType !== contentType))
      throw failure(
        "signature-scope",
        "the signed content is not plain data or XML, so it is no tag; sign the tag itself",
        { file },
      );
    const signed = copies.find(
      ({ data }) => !attributes || sameBytes(digestOf(data, method.hash), attributes.messageDigest),
    );
    if (!signed) {
      const cut = hasWideCharacters(tags)
        ? `, or OpenSSL signed only a part of it, as it does with ${tags.encoding} without -binary`
        : "";
      const message = `the signature is for other content than ${tags.file}: it is the wrong file, or it was changed after signing${cut}`;
      throw failure("signature-invalid", message, { file });
    }
    if (attributes && signed.remark) report.add({ ...signed.remark, file });
    const candidates = attributes ? [{ data: attributes.bytes }] : copies;
    const names: SignatureParts["names"] = (certificate) => identifies(signer.id, certificate);
    return { value, names, der: true, methods: [method], candidates, certificates, covered };
  }

  return signers.map((signer) => ({
    format: "cms",
    place: { file },
    open: (report) => open(signer, report),
  }));
}

export function methodOf({ digestAlgorithm, signatureAlgorithm, pss }: SignerInfo, file: string): Method {
  const method = methods.find(
    ({ name, hash }) =>
      digestIds[hash] === digestAlgorithm &&
      [signatureIds[name], schemeIds[name.slice(0, 2)]].includes(signatureAlgorithm),
  );
  if (method && pss && pss.hash !== method.hash) {
    const message = `the signature is RSA-PSS with ${pss.hash}, but its digest is ${method.hash}; sign with one hash for both`;
    throw failure("algorithm", message, { file });
  }
  if (method) return { ...method, maskHash: pss?.maskHash, saltLength: pss?.saltLength };
  const digest = digestAlgorithm === "1.3.14.3.2.26" ? "SHA-1" : digestAlgorithm;
  const message = `the algorithm ${signatureAlgorithm} with the digest ${digest} is not accepted; sign with RSA or ECDSA, and SHA-256, SHA-384 or SHA-512`;
  throw failure("algorithm", message, { file });
}
