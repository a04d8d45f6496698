import { amdRoots, amdSnp2024, amdSnp2025 } from "./amd-snp.js";
import { ccaPlatform2021, ccaPlatform2025, parsecCca } from "./arm/cca-platform.js";
import { ccaRealm2021, ccaRealm2025 } from "./arm/cca-realm.js";
import { psa2021, psa2025 } from "./arm/psa.js";
import { igvm } from "./igvm.js";
import { intel } from "./intel.js";
import { nvidia } from "./nvidia.js";
import { ocpSafe } from "./ocp-safe.js";
import type { Profile } from "./profile.js";
import { riot } from "./riot.js";
import { enactTrust, enactTrustHttp, parsecTpm } from "./tpm.js";

/** A function, so that the command can load the profiles when a file first needs one. */
export const builtInProfiles = (): readonly Profile[] => [
  psa2021,
  psa2025,
  ccaPlatform2021,
  ccaPlatform2025,
  ccaRealm2021,
  ccaRealm2025,
  intel,
  ocpSafe,
  parsecTpm,
  enactTrust,
  enactTrustHttp,
  parsecCca,
  riot,
  nvidia,
  amdSnp2024,
  amdSnp2025,
  amdRoots,
  igvm,
];
