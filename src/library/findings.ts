import type { Finding } from "../core/findings.js";
import * as findings from "../core/findings.js";
import { callNow } from "./arguments/call.js";
import { integer, objectOf, required, text } from "./arguments/values.js";

const anyFinding = objectOf<Finding>({
  code: required(text),
  severity: required(text),
  message: required(text),
  file: text,
  path: text,
  line: integer,
  column: integer,
  offset: integer,
});

/**
 * Formats a finding as one line that is safe to print. It starts with `file:line:column`, as a compiler's messages do.
 *
 * @example
 * ```ts
 * import { CorimkitError, formatFinding, validateCorim } from "corimkit";
 *
 * await validateCorim("comid.cbor").catch((error: CorimkitError) => {
 *   for (const finding of error.findings) console.log(formatFinding(finding));
 * });
 * ```
 */
export function formatFinding(finding: Finding): string {
  return callNow(findings.formatFinding, { finding }, [anyFinding]);
}
