// `corimkit/web`: the part of the library that needs only bytes.
import { useHost } from "./core/host.js";
import { webHost } from "./web/host.js";

useHost(webHost);

export { CorimkitError } from "./core/findings.js";
export { appraiseEvidence } from "./library/appraising.js";
export { formatFinding } from "./library/findings.js";
export { diff, exportReferenceValues, inspect, reportManifest, validateCorim } from "./library/reviewing.js";
export type { Template } from "./library/templates.js";
export { verifyCorim, verifyCoswid, verifySwid } from "./library/verifying.js";
export { SwidNotVerified } from "./manifest/verify-swid.js";
