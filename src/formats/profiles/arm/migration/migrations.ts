import type { Comid } from "../../../comid/comid.js";
import type { Migration } from "../../../migration/migration.js";
import type { Profile } from "../../profile.js";
import type { Site } from "../../site.js";
import { CCA_COMPONENT, ccaPlatform2021, ccaPlatform2025 } from "../cca-platform.js";
import { ccaRealm2021, ccaRealm2025 } from "../cca-realm.js";
import type { Year } from "../platform.js";
import { PSA_COMPONENT, psa2021, psa2025 } from "../psa.js";
import { migratePlatform } from "./platform.js";
import { migrateRealm } from "./realm.js";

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

export const armMigrations: readonly Migration[] = [
  ...bothWays(psa2021, psa2025, (comid, to, site) => migratePlatform(comid, to, PSA_COMPONENT, site)),
  ...bothWays(ccaPlatform2021, ccaPlatform2025, (comid, to, site) =>
    migratePlatform(comid, to, CCA_COMPONENT, site),
  ),
  ...bothWays(ccaRealm2021, ccaRealm2025, migrateRealm),
];
