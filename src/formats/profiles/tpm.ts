import {
  environments,
  measurementKeys,
  oneDigest,
  oneMeasurement,
  onePublicKey,
  someDigest,
} from "../generations/servers/refusals.js";
import { type Rule, typeOf } from "../generations/servers/statements.js";
import type { Profile } from "./profile.js";
import { checkWith } from "./server-rules.js";

// Neither profile has a specification, so Veraison's schemes define them. The draft's rule compares their digests.

export const PARSEC_TPM = "tag:github.com/parallaxsecond,2023-03-03:tpm";
export const ENACTTRUST = "https://enacttrust.com/veraison/1.0.0";
/** The id that Veraison v0.0.2511 knows. */
export const ENACTTRUST_HTTP = "http://enacttrust.com/veraison/1.0.0";

/** Each measurement is a PCR, under its number. */
export const parsecTpmRules: readonly Rule[] = [
  environments("references", { "class id": "uuid" }),
  environments("attestationKeys", { "class id": "uuid" }),
  measurementKeys(["uint"]),
  someDigest,
  onePublicKey,
];

/** Reference values are for a whole class. Veraison v0.0.2511 does not check that. */
export const parsecTpmScope: readonly Rule[] = [
  environments("references", { instance: false, group: false }),
  environments("attestationKeys", { group: false }),
];

/** A key's id is "ueid" in one release of Veraison and "bytes" in the other, so the profile accepts both. */
const keyId: Rule = ({ attestationKeys }) => {
  const found = attestationKeys.find(
    ({ value }) => !["bytes", "ueid"].includes(typeOf(value.environment.instance) ?? ""),
  );
  return (
    found && [
      'needs the key\'s id as an instance of type "bytes" or "ueid"; give it',
      found.place("environment"),
    ]
  );
};

/** A node has one key, and one digest of all the PCRs that it quotes. */
function nodeRules(node: Parameters<typeof environments>[1]): Rule[] {
  return [
    environments("references", node),
    environments("attestationKeys", node),
    oneMeasurement,
    oneDigest(),
    onePublicKey,
  ];
}

export const enactTrustRules: readonly Rule[] = nodeRules({ instance: "uuid", class: false, group: false });
export const enactTrustHttpRules: readonly Rule[] = nodeRules({ instance: "uuid" });

export const parsecTpm: Profile = {
  name: "Parsec TPM",
  ids: [PARSEC_TPM],
  checkComid: checkWith([...parsecTpmRules, ...parsecTpmScope, keyId]),
};

export const enactTrust: Profile = {
  name: "EnactTrust",
  ids: [ENACTTRUST],
  checkComid: checkWith(enactTrustRules),
};

export const enactTrustHttp: Profile = {
  name: "EnactTrust (http)",
  ids: [ENACTTRUST_HTTP],
  checkComid: checkWith(enactTrustHttpRules),
};
