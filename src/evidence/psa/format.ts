import { createPublicKey, type KeyObject } from "node:crypto";
import type { AppraisedEvidence } from "../../appraise/appraisal.js";
import {
  attributesOf,
  describeEnvironment,
  type Element,
  type Entry,
  elementOf,
} from "../../appraise/claims.js";
import { obstacle } from "../../appraise/keys.js";
import type { EndorsedKeys, Scheme } from "../../appraise/relations.js";
import { algorithmName, spell } from "../../appraise/spelling.js";
import { hashAlgorithm } from "../../core/digests.js";
import { CorimkitError } from "../../core/findings.js";
import { pemBlocks } from "../../core/pem.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import type { CryptoKey } from "../../formats/comid/crypto-key.js";
import type { Environment } from "../../formats/comid/environment.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import { asPem, type VerificationKey } from "../../formats/comid/verification-key.js";
import { attachedPayload, type CoseSigner } from "../../formats/corim/cose-message.js";
import { ofType } from "../../formats/profiles/arm.js";
import { PSA_COMPONENT, psa2021, psa2025 } from "../../formats/profiles/psa.js";
import { profileWithId } from "../../formats/profiles/registry.js";
import { SignatureCheck } from "../../signing/cose/signature-check.js";
import type { ReadPsaToken } from "../read.js";
import { lifecycleState, type SoftwareComponent } from "./token.js";

/** draft-fdb-rats-psa-endorsements. A token has no vendor, no model and no version scheme. */
export const psaScheme: Scheme = {
  refuses(id) {
    const profile = profileWithId(id);
    return profile === psa2021 || profile === psa2025
      ? undefined
      : `its profile is ${profile?.name}, not PSA`;
  },
  attributes({ class: id, instance, group }) {
    if (instance) return { ...(id && { class: id }), instance };
    // A token names no group, so what holds for only some devices cannot be shown to hold for it.
    return id ? { class: id, ...(group && { group }) } : undefined;
  },
  element: withoutScheme,
  lacks: (elements) =>
    elements.some(isIncomplete) ? "a software component lacks its digest or its signer id" : undefined,
};

function isIncomplete({ id, values }: Element): boolean {
  return id === spell(PSA_COMPONENT) && !(values.digests && values.cryptokeys);
}

function withoutScheme(element: Element): Element {
  if (element.id !== spell(PSA_COMPONENT) || !element.values.version) return element;
  const { scheme: _, ...version } = element.values.version;
  return { ...element, values: { ...element.values, version } };
}

function environmentOf({ model }: ReadPsaToken): Environment {
  return {
    class: { id: { type: "bytes", value: model["psa-implementation-id"] } },
    instance: { type: "ueid", value: model["psa-instance-id"] },
  };
}

export function entryOfToken(token: ReadPsaToken, authority: readonly CryptoKey[]): Entry {
  const environment = environmentOf(token);
  return {
    cmtype: "evidence",
    environment,
    attributes: attributesOf(environment),
    elements: token.model["psa-software-components"].map((item) =>
      elementOf(measurementOf(item), PSA_COMPONENT),
    ),
    origin: { authority, profile: psa2025.ids[0] },
  };
}

function measurementOf(component: SoftwareComponent): Measurement {
  const { "measurement-type": name, "measurement-value": value, version } = component;
  const algorithm = algorithmIn(component["measurement-description"]) ?? `sha-${value.length * 8}`;
  return {
    key: { type: "string", value: PSA_COMPONENT },
    value: {
      ...(version !== undefined && { version: { value: version } }),
      digests: [{ algorithm, value }],
      ...(name !== undefined && { name }),
      cryptokeys: [{ type: "bytes", value: component["signer-id"] }],
    },
  };
}

/** Firmware has put more than the name here, as in "TF-M_SHA256MemPreXIP". */
function algorithmIn(description: string | undefined): string | undefined {
  if (!description?.trim()) return undefined;
  const [, bits] = /sha-?(256|384|512)(?![-/_]?\d)/i.exec(description) ?? [];
  return hashAlgorithm(algorithmName(description))?.name ?? (bits ? `sha-${bits}` : description);
}

type Signature = Pick<AppraisedEvidence, "signature" | "key"> & { authority: CryptoKey[] };

/** Checks the signature with the keys that the manifests have for this very device. */
export function checkToken(
  token: ReadPsaToken,
  endorsed: readonly EndorsedKeys[],
  file: string,
  report: Report,
): Signature {
  const device = describeEnvironment(attributesOf(environmentOf(token)));
  const triples = endorsed.filter(({ attributes }) => describeEnvironment(attributes) === device);
  const obstacles = triples.map((triple) => obstacle(triple, {}, { authority: [] }));
  const keys = triples
    .filter((_, index) => !obstacles[index])
    .flatMap(({ triple, place }) =>
      triple["verification-keys"].flatMap(publicKeyIn).map((key) => ({ ...key, place })),
    );
  if (keys.length === 0) {
    const cause = triples[0]
      ? `the attestation key in ${triples[0].place.file} cannot be used (${obstacles[0] ?? "it is no public key in PEM"}); correct it`
      : `no manifest has an attestation key for ${device}; add the one that has it with --corim`;
    report.error("key-mismatch", `the token's signature cannot be checked: ${cause}`, { file });
    return { signature: "no-key", authority: [] };
  }
  const { message } = token;
  let refusal: unknown;
  for (const { pem, publicKey, place } of keys) {
    try {
      const check = new SignatureCheck(
        message,
        message as CoseSigner,
        attachedPayload(message, file).source,
        file,
        report,
      );
      check.require({ publicKey, name: `the attestation key in ${place.file}` });
      return { signature: "verified", key: place, authority: [{ type: "pkix-base64-key", value: pem }] };
    } catch (error) {
      if (!(error instanceof CorimkitError)) throw error;
      refusal ??= error;
    }
  }
  report.absorb(refusal);
  return { signature: "invalid", authority: [] };
}

function publicKeyIn(key: VerificationKey): { pem: string; publicKey: KeyObject }[] {
  const pem = "key" in key ? asPem(key.key) : ofType(key, "pkix-base64-key");
  const [block, second] = pemBlocks(asPem(pem ?? ""));
  if (!pem || !block?.der || second) return [];
  try {
    return [
      { pem, publicKey: createPublicKey({ key: Buffer.from(block.der), format: "der", type: "spki" }) },
    ];
  } catch {
    return [];
  }
}

/** RFC 9783 lets a verifier trust a token in two states only. */
export function checkLifecycle({ model }: ReadPsaToken, file: string, report: Report): string {
  const claim = model["psa-security-lifecycle"];
  const state = lifecycleState(claim);
  const fact = `the security lifecycle is ${quote(state)} (0x${claim.toString(16).padStart(4, "0")}), not "secured"`;
  const place = { file, path: "psa-security-lifecycle" };
  if (state === "non-psa-rot-debug") {
    report.warning("no-match", `${fact}: all outside the PSA root of trust is open to debugging`, place);
  } else if (state !== "secured") {
    report.error(
      "no-match",
      `${fact}, so no verifier may trust this token; take one from a secured device`,
      place,
    );
  }
  return state;
}
