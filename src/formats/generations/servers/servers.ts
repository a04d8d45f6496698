import type { ContextOptions } from "../../../schema/context.js";
import type { Feature } from "../../../schema/dialect.js";
import { cryptoKey } from "../../comid/crypto-key.js";
import { intRange, measuredElement } from "../../comid/measurement.js";
import type { ValueTriple } from "../../comid/triples.js";
import { ARK_PROFILE, SNP_PROFILE_2024, snpRules } from "../../profiles/amd-snp.js";
import { PARSEC_CCA } from "../../profiles/arm/cca-platform.js";
import { typesOf2021 } from "../../profiles/arm/features.js";
import {
  ccaPlatformScheme2021,
  ccaPlatformScheme2025,
  ccaRealmScheme2021,
  ccaRealmScheme2025,
  psaScheme2021,
  psaScheme2025,
} from "../../profiles/arm/veraison/schemes.js";
import { RIOT, riotRules } from "../../profiles/riot.js";
import {
  ENACTTRUST,
  ENACTTRUST_HTTP,
  enactTrustHttpRules,
  enactTrustRules,
  PARSEC_TPM,
  parsecTpmRules,
  parsecTpmScope,
} from "../../profiles/tpm.js";
import { refusedBy2608 } from "../generations.js";
import type { Target } from "../targets.js";
import { environments, storesNothing } from "./refusals.js";
import type { ServerScheme } from "./scheme.js";
import { keyNameOf } from "./statements.js";

/** One release of Veraison's services, as it is built by default and without a policy. */
export interface Server {
  readonly target: Target;
  /** The features for which its library refuses a CoRIM. It silently skips the other features that the target lacks. */
  readonly undecodable: ReadonlySet<Feature>;
  /** The kinds of triples that it knows. It skips others, but refuses a CoMID that has none of these. */
  readonly triples: readonly string[];
  /** The kinds of triples that make it refuse a CoMID. */
  readonly refusedTriples: readonly string[];
  /** Whether it refuses a CoRIM whose id it has already. */
  readonly uniqueIds: boolean;
  /** Whether it leaves out a CoRIM that is outside its validity. */
  readonly heedsValidity: boolean;
  /** Its schemes, by profile. It refuses a CoRIM with any other profile, or with none. */
  readonly schemes: ReadonlyMap<string, ServerScheme>;
  /** The profile of the CoRIMs that it appraises PSA tokens with. */
  readonly psaProfile: string;
  /** Whether each stored component must be in the token, or each component of the token must be stored. */
  readonly matching: "each-stored" | "each-reported";
}

const firstTriples = [
  "reference-values",
  "endorsed-values",
  "dev-identity-keys",
  "attester-verification-keys",
];

/** test/interop/veraison.test.ts compares these with a running server. */
const v2511: Server = {
  target: "veraison-2511",
  undecodable: new Set([...refusedBy2608, measuredElement.types.string, cryptoKey.types.bytes]),
  triples: firstTriples,
  refusedTriples: [],
  uniqueIds: false,
  heedsValidity: false,
  schemes: new Map([
    ["http://arm.com/psa/iot/1", psaScheme2021],
    ["http://arm.com/cca/ssd/1", ccaPlatformScheme2021],
    ["http://arm.com/cca/realm/1", ccaRealmScheme2021],
    [ENACTTRUST_HTTP, { refuses: enactTrustHttpRules }],
    [PARSEC_CCA, { refuses: [storesNothing] }],
    [PARSEC_TPM, { refuses: [...parsecTpmRules, environments("attestationKeys", { instance: "ueid" })] }],
  ]),
  psaProfile: "http://arm.com/psa/iot/1",
  matching: "each-stored",
};

/** It looks reference values up by the launch measurement, as the instance. */
const sevSnp: ServerScheme = { refuses: [...snpRules, environments("references", { instance: "bytes" })] };

/** Read from the source of services v0.0.2608, corim at b8653a7 and corim-store v0.2.1. */
const v2608: Server = {
  target: "veraison-2608",
  undecodable: new Set([...refusedBy2608, ...typesOf2021, intRange.types.rawIntRange]),
  triples: [...firstTriples, "dependency-triples"],
  refusedTriples: ["conditional-endorsement-series"],
  uniqueIds: true,
  heedsValidity: true,
  schemes: new Map([
    ["tag:arm.com,2025:psa#1.0.0", psaScheme2025],
    ["tag:arm.com,2025:cca_platform#1.0.0", ccaPlatformScheme2025],
    ["tag:arm.com,2025:cca_realm#1.0.0", ccaRealmScheme2025],
    [ENACTTRUST, { refuses: enactTrustRules }],
    [SNP_PROFILE_2024, sevSnp],
    [ARK_PROFILE, sevSnp],
    [RIOT, { refuses: riotRules }],
    [PARSEC_CCA, { refuses: ccaPlatformScheme2025.refuses }],
    [
      PARSEC_TPM,
      {
        refuses: [
          ...parsecTpmRules,
          ...parsecTpmScope,
          environments("attestationKeys", { instance: "bytes" }),
        ],
      },
    ],
  ]),
  psaProfile: "tag:arm.com,2025:psa#1.0.0",
  matching: "each-reported",
};

/** Nothing for a target that is no release of the services. */
export function serverOf(target: Target | undefined): Server | undefined {
  return [v2511, v2608].find((server) => server.target === target);
}

/**
 * Decides which triples of a lone CoMID to keep in memory. After a measurement key that no scheme knows, no scheme's
 * rules can apply, so the rest of a large tag is dropped as it is read.
 */
export function whileSomeSchemeFits({ schemes }: Server): ContextOptions["keeps"] {
  const known = new Set([...schemes.values()].flatMap(({ keys = [] }) => keys));
  let fits = true;
  return (item, path) => {
    if (!fits) return false;
    const measurements = path.at(-1) === "reference-values" && (item as ValueTriple).measurements;
    if (Array.isArray(measurements)) fits = measurements.every((one) => known.has(keyNameOf(one)));
    return true;
  };
}
