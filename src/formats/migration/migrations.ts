import type { Comid } from "../comid/comid.js";
import { CCA_COMPONENT, ccaPlatform2021, ccaPlatform2025 } from "../profiles/arm/cca-platform.js";
import { ccaRealm2021, ccaRealm2025 } from "../profiles/arm/cca-realm.js";
import { migratePlatform } from "../profiles/arm/migration/platform.js";
import { migrateRealm } from "../profiles/arm/migration/realm.js";
import type { Year } from "../profiles/arm/platform.js";
import { PSA_COMPONENT, psa2021, psa2025 } from "../profiles/arm/psa.js";
import type { Profile } from "../profiles/profile.js";
import type { Site } from "../profiles/site.js";

export interface Migration {
  readonly from: Profile;
  readonly to: Profile;
  /** Changes a CoMID without faults in place. What has the new form already stays as it is. */
  apply(comid: Comid, site: Site): void;
}

function bothWays(
  older: Profile,
  newer: Profile,
  move: (comid: Comid, to: Year, site: Site) => void,
): Migration[] {
  return [
    { from: older, to: newer, apply: (comid, site) => move(comid, 2025, site) },
    { from: newer, to: older, apply: (comid, site) => move(comid, 2021, site) },
  ];
}

export const migrations: readonly Migration[] = [
  ...bothWays(psa2021, psa2025, (comid, to, site) => migratePlatform(comid, to, PSA_COMPONENT, site)),
  ...bothWays(ccaPlatform2021, ccaPlatform2025, (comid, to, site) =>
    migratePlatform(comid, to, CCA_COMPONENT, site),
  ),
  ...bothWays(ccaRealm2021, ccaRealm2025, migrateRealm),
];
