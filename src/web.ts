// `corimkit/web`: the part of the library that needs only bytes.
import { useHost } from "./core/host.js";
import { webHost } from "./web/host.js";

useHost(webHost);

export { appraiseEvidence } from "./appraise/appraise.js";
export { CorimkitError, formatFinding } from "./core/findings.js";
export { verifyCorim, verifyCoswid } from "./manifest/verify.js";
export { SwidNotVerified, verifySwid } from "./manifest/verify-swid.js";
export { diff } from "./review/diff/diff.js";
export { exportReferenceValues } from "./review/export/export.js";
export { inspect } from "./review/inspect/inspect.js";
export { reportManifest } from "./review/report/report.js";
export { validateCorim } from "./review/validate/validate-corim.js";
