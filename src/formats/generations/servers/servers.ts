import type { ContextOptions } from "../../../schema/context.js";
import type { Feature } from "../../../schema/dialect.js";
import { cryptoKey } from "../../comid/crypto-key.js";
import { intRange, measuredElement } from "../../comid/measurement.js";
import type { ValueTriple } from "../../comid/triples.js";
import { ARK_PROFILE, SNP_PROFILE_2024, snpRules } from "../../profiles/amd-snp.js";
import { PARSEC_CCA } from "../../profiles/arm/cca-platform.js";
import {
  noEndorsedValues,
  oneComponentPerDigest,
  oneConfiguration,
  oneKeyPerDevice,
  oneKeyTriplePerDevice,
  oneRelease,
  referencesNameOnlyClass,
  withLabels,
} from "../../profiles/arm/veraison/conflicts.js";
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
import { armTypes, refusedBy2608 } from "../generations.js";
import type { Target } from "../targets.js";
import {
  classIdOfType,
  configurationWithMask,
  environments,
  measurementKeys,
  oneDigest,
  onePublicKey,
  realmRegisters2021,
  signerIds,
  someComponent,
  storesNothing,
  withoutVersion,
} from "./refusals.js";
import { keyNameOf, type Rule } from "./statements.js";

/** The part of a server that handles one profile. */
export interface Scheme {
  /** The measurement keys by which a CoMID on its own is recognised: their types, or their text. */
  readonly keys?: readonly string[];
  /** What makes the server refuse a CoRIM. */
  readonly refuses?: readonly Rule[];
  /** What it stores, although it then cannot affirm the devices as meant. */
  readonly cannotHold?: readonly Rule[];
}

/** One release of Veraison's services, as it is built by default and without a policy. */
export interface Server {
  readonly target: Target;
  /** What its library cannot decode, so that it refuses the CoRIM. It skips the target's other foreign features. */
  readonly undecodable: ReadonlySet<Feature>;
  /** It skips other triples, but a CoMID needs one of these. */
  readonly triples: readonly string[];
  /** Triples that it does not skip, and cannot store. */
  readonly refusedTriples: readonly string[];
  /** Whether it refuses a CoRIM whose id it has already. */
  readonly uniqueIds: boolean;
  /** Whether it leaves out a CoRIM that is outside its validity. */
  readonly heedsValidity: boolean;
  /** By profile. It refuses a CoRIM with any other, or with none. */
  readonly schemes: ReadonlyMap<string, Scheme>;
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
const deviceKeys = [environments("attestationKeys", { instance: "ueid" }), onePublicKey];

function platform2021(keys: string[], ...more: Rule[]): Scheme {
  return {
    keys,
    refuses: [classIdOfType("psa.impl-id"), measurementKeys(keys), oneDigest("psa.refval-id"), ...deviceKeys],
    cannotHold: [oneRelease, withLabels, oneKeyPerDevice, ...more],
  };
}

function platform2025(
  keys: [component: string, ...others: string[]],
  refuses: Rule[],
  cannotHold: Rule[],
): Scheme {
  const [component] = keys;
  return {
    keys,
    refuses: [classIdOfType("bytes"), measurementKeys(keys), signerIds(component), ...deviceKeys, ...refuses],
    cannotHold: [
      oneComponentPerDigest(component),
      oneKeyTriplePerDevice,
      referencesNameOnlyClass,
      ...cannotHold,
    ],
  };
}

const cca2021 = platform2021(
  ["psa.refval-id", "cca.platform-config-id"],
  oneConfiguration("cca.platform-config-id"),
);

/** test/interop/veraison.test.ts compares these with a running server. */
const v2511: Server = {
  target: "veraison-2511",
  undecodable: new Set([...refusedBy2608, measuredElement.types.string, cryptoKey.types.bytes]),
  triples: firstTriples,
  refusedTriples: [],
  uniqueIds: false,
  heedsValidity: false,
  schemes: new Map([
    ["http://arm.com/psa/iot/1", platform2021(["psa.refval-id"])],
    ["http://arm.com/cca/ssd/1", cca2021],
    ["http://arm.com/cca/realm/1", { refuses: [realmRegisters2021] }],
    [ENACTTRUST_HTTP, { refuses: enactTrustHttpRules }],
    [PARSEC_CCA, { refuses: [storesNothing] }],
    [PARSEC_TPM, { refuses: [...parsecTpmRules, environments("attestationKeys", { instance: "ueid" })] }],
  ]),
  psaProfile: "http://arm.com/psa/iot/1",
  matching: "each-stored",
};

const realmRegisters = ["cca.rim", "cca.rem0", "cca.rem1", "cca.rem2", "cca.rem3"];

const cca2025 = platform2025(
  ["cca.software-component", "cca.platform-config"],
  [
    someComponent("cca.software-component"),
    withoutVersion("cca.software-component"),
    configurationWithMask("cca.platform-config"),
  ],
  [oneDigest("cca.software-component"), oneConfiguration("cca.platform-config")],
);
/** It looks reference values up by the launch measurement, as the instance. */
const sevSnp: Scheme = { refuses: [...snpRules, environments("references", { instance: "bytes" })] };

/** Read from the source of services v0.0.2608, corim at b8653a7 and corim-store v0.2.1. */
const v2608: Server = {
  target: "veraison-2608",
  undecodable: new Set([...refusedBy2608, ...armTypes, intRange.types.rawIntRange]),
  triples: [...firstTriples, "dependency-triples"],
  refusedTriples: ["conditional-endorsement-series"],
  uniqueIds: true,
  heedsValidity: true,
  schemes: new Map([
    [
      "tag:arm.com,2025:psa#1.0.0",
      platform2025(["psa.software-component"], [], [oneDigest("psa.software-component"), noEndorsedValues]),
    ],
    ["tag:arm.com,2025:cca_platform#1.0.0", cca2025],
    [
      "tag:arm.com,2025:cca_realm#1.0.0",
      { keys: [...realmRegisters, "cca.rpv"], refuses: [oneDigest(...realmRegisters)] },
    ],
    [ENACTTRUST, { refuses: enactTrustRules }],
    [SNP_PROFILE_2024, sevSnp],
    [ARK_PROFILE, sevSnp],
    [RIOT, { refuses: riotRules }],
    [PARSEC_CCA, { refuses: cca2025.refuses }],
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
 * Keeps a lone CoMID's triples up to the first measurement key that no scheme knows. After that no scheme's rules
 * apply, and a large tag need not stay in memory.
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
