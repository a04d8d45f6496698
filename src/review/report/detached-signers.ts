import { type Content, type Input, readInput } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { openSwidFile } from "../../formats/swid-xml/file.js";
import type { ClaimedSigner } from "../../manifest/manifest.js";
import { signaturesBeside } from "../../signing/swid/signature-file.js";

/** What the signatures beside an XML tag say of themselves. One that is malformed or is for other bytes says nothing. */
export async function detachedSigners(
  tag: Content,
  signature: Input,
  report: Report,
): Promise<ClaimedSigner[]> {
  const found = await report.attempt(() => signaturesBeside(readInput(signature, report), openSwidFile(tag)));
  const parts = await Promise.all((found ?? []).map((one) => report.attempt(() => one.open(report))));
  return parts.map((one) => ({ keyId: one?.keyName, certificates: one?.certificates ?? [] }));
}
