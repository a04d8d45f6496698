import { failure } from "../../core/findings.js";
import { type Content, filesIn, type Input, readInput } from "../../core/input.js";
import { holdsPrivateKey } from "../../core/private-key.js";
import type { Report } from "../../core/report.js";
import { unbundledItems } from "./bundle.js";
import { parseCertificate } from "./certificate.js";
import { type Crl, readCrls } from "./crl.js";
import { hasLabel } from "./file-kind.js";

/** The files of a folder that are read, including those that `openssl rehash` makes. */
const crlNames = /\.(?:crl|pem|der)$|^[\da-f]{8}\.r\d+$/i;

/** The CRLs in a file or a folder. There is at least one. */
export function crlsIn(input: Input, report: Report): Crl[] {
  const files = filesIn(input, crlNames);
  if (!files) return readCrls(readInput(input, report));
  const crls = files.flatMap((file) => {
    const content = readInput(file, report);
    if (!/\.(?:pem|der)$/i.test(file) || !isOtherKind(content)) return readCrls(content);
    report.notice("left-out", "this is no CRL, so it is not read as one", { file });
    return [];
  });
  if (crls.length > 0) return crls;
  throw failure("no-files", "this folder has no CRL; only names that end in .crl, .pem and .der are read", {
    file: String(input),
  });
}

/**
 * Whether a file is surely not a CRL. A CA's folder also holds certificates and keys, but a damaged CRL must be
 * reported.
 */
function isOtherKind(content: Content): boolean {
  const items = unbundledItems(content);
  return (
    items.length > 0 &&
    items.every((item) =>
      item.label === ""
        ? item.der && (parseCertificate(item.der) || holdsPrivateKey(item.der))
        : !hasLabel(item, "X509 CRL") && !item.label.includes("CRL"),
    )
  );
}
