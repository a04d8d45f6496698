import { environments, noReferences, onlyCertificates } from "../generations/servers/refusals.js";
import type { Rule } from "../generations/servers/statements.js";
import type { Profile } from "./profile.js";
import { checkWith } from "./server-rules.js";

// Veraison's scheme for RIoT chains defines this profile. Its manifests hold only the CAs that a chain may lead to.

export const RIOT = "tag:veraison-project.com,2026:riot";

/** The one environment under which the scheme keeps those CAs. */
export const riotEnvironment = { class: { vendor: "Veraison Project", model: "RIOT" } };

export const riotRules: readonly Rule[] = [
  noReferences,
  environments("attestationKeys", riotEnvironment.class),
  onlyCertificates,
];

export const riot: Profile = { name: "RIoT", ids: [RIOT], checkComid: checkWith(riotRules) };
