import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { type FileEncoding, identifyFile } from "./identify.js";

const kindNames: Record<Exclude<FileEncoding, "other">, string> = {
  sbom: "an SBOM",
  xml: "XML",
  uswid: "uSWID",
  swima: "a SWIMA message",
  cbor: "CBOR",
};

/**
 * PEM and S/MIME allow other content around what is signed. A file is refused where that content is a manifest too,
 * since `check` or `appraise` would read it in place of the one that was verified.
 */
export async function requireOneReading(content: Content, verified: "cbor" | "cms"): Promise<void> {
  const { kind, cms, file } = await identifyFile(content);
  if (kind === "other" || (cms ? "cms" : kind) === verified) return;
  const message = `this file is read as ${kindNames[kind]}, and the signed content is only embedded in it; save that in a file of its own`;
  throw failure("wrong-kind", message, { file });
}
