import {
  environments,
  measurementKeys,
  oneDigest,
  onePublicKey,
} from "../../../generations/servers/refusals.js";
import type { ServerScheme } from "../../../generations/servers/scheme.js";
import { measurementsIn, type Rule } from "../../../generations/servers/statements.js";
import { CCA_COMPONENT, CCA_CONFIG } from "../cca-platform.js";
import { CCA_RPV, realmRegisters } from "../cca-realm.js";
import { PSA_COMPONENT } from "../psa.js";
import {
  noEndorsedValues,
  oneComponentPerDigest,
  oneConfiguration,
  oneKeyPerDevice,
  oneKeyTriplePerDevice,
  oneRelease,
  referencesNameOnlyClass,
  withLabels,
} from "./conflicts.js";
import {
  classIdOfType,
  configurationWithMask,
  realmRegisters2021,
  signerIds,
  someComponent,
  withoutVersion,
} from "./refusals.js";

// Veraison's schemes for Arm's profiles: those of 2021 as v0.0.2511 has them, and those of 2025 as v0.0.2608 does.

const deviceKeys = [environments("attestationKeys", { instance: "ueid" }), onePublicKey];

const addsComponents =
  "adds these components to those that it has, and wants them all in each token; if it has another release for this implementation id, remove that first";

function platform2021(keys: string[], ...cannotHold: Rule[]): ServerScheme {
  return {
    keys,
    refuses: [classIdOfType("psa.impl-id"), measurementKeys(keys), oneDigest("psa.refval-id"), ...deviceKeys],
    cannotHold: [oneRelease, withLabels, oneKeyPerDevice, ...cannotHold],
    caution: ({ references }) =>
      measurementsIn(references, "psa.refval-id").length > 0 ? addsComponents : undefined,
  };
}

function platform2025(
  keys: [component: string, ...others: string[]],
  { refuses = [], cannotHold = [] }: Pick<ServerScheme, "refuses" | "cannotHold">,
): ServerScheme {
  const [component] = keys;
  return {
    keys,
    refuses: [classIdOfType("bytes"), measurementKeys(keys), signerIds(component), ...deviceKeys, ...refuses],
    cannotHold: [
      oneComponentPerDigest(component),
      oneKeyTriplePerDevice,
      referencesNameOnlyClass,
      oneDigest(component),
      ...cannotHold,
    ],
  };
}

export const psaScheme2021: ServerScheme = platform2021(["psa.refval-id"]);

export const psaScheme2025: ServerScheme = platform2025([PSA_COMPONENT], { cannotHold: [noEndorsedValues] });

export const ccaPlatformScheme2021: ServerScheme = platform2021(
  ["psa.refval-id", "cca.platform-config-id"],
  oneConfiguration("cca.platform-config-id"),
);

export const ccaPlatformScheme2025: ServerScheme = platform2025([CCA_COMPONENT, CCA_CONFIG], {
  refuses: [someComponent(CCA_COMPONENT), withoutVersion(CCA_COMPONENT), configurationWithMask(CCA_CONFIG)],
  cannotHold: [oneConfiguration(CCA_CONFIG)],
});

export const ccaRealmScheme2021: ServerScheme = { refuses: [realmRegisters2021] };

const registerKeys = realmRegisters.map((name) => `cca.${name}`);

export const ccaRealmScheme2025: ServerScheme = {
  keys: [...registerKeys, CCA_RPV],
  refuses: [oneDigest(...registerKeys)],
};
