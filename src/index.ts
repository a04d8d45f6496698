import { useHost } from "./core/host.js";
import { nodeHost } from "./node/host.js";

useHost(nodeHost);

// The types that these signatures use are exported too. scripts/build-types.js finds them, and test/interface.txt
// lists them. Only a namespace, or a type with the name of one in the DOM, has to be named here.
export { CorimkitError } from "./core/findings.js";
export { appraiseEvidence } from "./library/appraising.js";
export { createComid, createCorim, createCoswid, createCotl, createCots } from "./library/creating.js";
export {
  displayComid,
  displayCorim,
  displayCoswid,
  displayCotl,
  displayCots,
  extractTags,
} from "./library/displaying.js";
export { formatFinding } from "./library/findings.js";
export { inventoryEvents, scanInventory } from "./library/inventory.js";
export { measureLaunch } from "./library/launch.js";
export { learnRelease } from "./library/learning.js";
export { checkFiles, fingerprint } from "./library/measuring.js";
export { registerProfile } from "./library/profiles.js";
export { previewSubmission, startSandbox, submitCorim } from "./library/provisioning.js";
export { buildRelease, convert, extractRelease } from "./library/releasing.js";
export { diff, exportReferenceValues, inspect, reportManifest, validateCorim } from "./library/reviewing.js";
export { generateKey, publicKey, signCorim, signCoswid, signSwid } from "./library/signing.js";
export type { Displayed, Template } from "./library/templates.js";
export { timestampCorim, timestampCoswid, timestampSwid } from "./library/timestamping.js";
export { validateComid, validateCoswid, validateCotl, validateSwid } from "./library/validating-tags.js";
export { verifyCorim, verifyCoswid, verifySwid } from "./library/verifying.js";
export { SwidNotVerified } from "./manifest/verify-swid.js";
export type { KeyFormat } from "./release/sign/key-files.js";
