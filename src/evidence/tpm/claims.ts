import { sameBytes } from "../../core/bytes.js";
import type { Environment } from "../../formats/comid/environment.js";
import type { Register } from "../../formats/comid/integrity-registers.js";
import type { Digest } from "../../formats/common/digest.js";
import type { Measured } from "../../formats/profiles/profile.js";
import { type Claim, type EvidenceClaims, evidenceTriple } from "../claims.js";
import { bankWithSize, sha1Bank } from "../event-log/banks.js";
import {
  bankDigest,
  digestIn,
  eventClaims,
  firstDeparture,
  inLogOrder,
  isEvent,
} from "../event-log/reference.js";
import type { Authenticity, ClaimSetting, Explanation, Mismatch } from "../format.js";
import { keyName } from "../parts.js";
import { type Attest, spellSelection } from "./attest.js";
import { anyTpm, scopeOf } from "./environments.js";
import { pcrUse } from "./pcr-uses.js";
import { type Pcr, signedPcrs } from "./pcrs.js";
import { type LoggedPcr, resetValue } from "./quoted-log.js";
import {
  expectedPcrs,
  isQuotedDigest,
  keyedPcr,
  pcrNamedBy,
  pcrRegisters,
  statesPcrs,
} from "./references.js";

/** What a quote or a log says of a TPM. */
export interface TpmState {
  readonly attest?: Attest;
  readonly pcrs?: readonly Pcr[];
  readonly logged: readonly LoggedPcr[];
  readonly instance?: Environment["instance"];
}

const IMA_PCR = 10;

export function claimsOf(
  state: TpmState,
  setting?: ClaimSetting,
  authenticity?: Authenticity,
): EvidenceClaims {
  if (!setting) {
    const claims = state.pcrs ? pcrClaims(state.pcrs, state.logged) : digestClaims(state);
    return { triples: [evidenceTriple(anyTpm, claims)] };
  }
  const { environments, references } = scopeOf(state.instance, setting, authenticity?.classes);
  const claims = claimsFor(state, references);
  const triples = environments.map((environment) => evidenceTriple(environment, claims));
  // Software can extend unused PCRs until they have the values of the firmware's, and quote those.
  const lacksSelection = references.flat().some((one) => isQuotedDigest(one) && !one.values["raw-value"]);
  if (!lacksSelection || !state.attest) return { triples };
  const quoted = spellSelection(state.attest.selected);
  return {
    triples,
    notChecked: [
      `that the reference's digest is meant for the PCRs that were quoted (${quoted}): the reference names no PCRs`,
    ],
  };
}

/** The claims in each form that the reference triples use: PCRs by key, integrity registers, or the quoted digest. */
function claimsFor(state: TpmState, references: readonly (readonly Measured[])[]): Claim[] {
  const pcrs = state.pcrs ?? pcrsFromReferences(state, references);
  if (!pcrs) return digestClaims(state);
  const expected = references.flat();
  const others = [
    ...registerClaims(pcrs, expected),
    ...(expected.some(isQuotedDigest) ? digestClaims(state) : []),
  ];
  const isKeyed = others.length === 0 || expected.some((measured) => keyedPcr(measured) !== undefined);
  return [...(isKeyed ? pcrClaims(pcrs, []) : []), ...others];
}

/**
 * For a quote without the values of its PCRs. If the values of a reference triple give the signed digest, they are the
 * TPM's.
 */
function pcrsFromReferences(
  { attest }: TpmState,
  references: readonly (readonly Measured[])[],
): Pcr[] | undefined {
  for (const measurements of references) {
    const pcrs = attest && signedPcrs(attest, expectedPcrs(measurements));
    if (pcrs) return pcrs;
  }
  return undefined;
}

function digestsOf(pcrs: readonly Pcr[], wanted: number | undefined): Digest[] {
  const byBank = new Map(
    pcrs.filter(({ index }) => index === wanted).map(({ bank, value }) => [bank, value]),
  );
  return [...byBank].map(([bank, value]) => bankDigest(bank, value));
}

function pcrClaims(pcrs: readonly Pcr[], logged: readonly LoggedPcr[]): Claim[] {
  const indexes = [...new Set(pcrs.map(({ index }) => index))].sort((a, b) => a - b);
  // IMA measures files in the order in which they are opened, which differs from boot to boot.
  const hasIma =
    indexes.length > 1 && pcrs.some((pcr) => pcr.index === IMA_PCR && !sameBytes(pcr.value, resetValue(pcr)));
  const values = indexes.map(
    (index): Claim => ({
      measurement: { key: { type: "uint", value: index }, value: { digests: digestsOf(pcrs, index) } },
      kind: index === IMA_PCR && hasIma ? "per-boot" : "stable",
      comment: `PCR ${index}: ${pcrUse(index)}.`,
    }),
  );
  const events = indexes.flatMap((index) => {
    const [strongest] = inPreferredOrder(logged, index);
    return strongest && !(index === IMA_PCR && hasIma) ? eventClaims(strongest) : [];
  });
  return [...values, ...events];
}

function inPreferredOrder(logged: readonly LoggedPcr[], wanted: number): LoggedPcr[] {
  const rank = ({ replayed: { bank } }: LoggedPcr): number => (bank === sha1Bank ? Infinity : bank.size);
  return logged.filter(({ index }) => index === wanted).sort((a, b) => rank(a) - rank(b));
}

/** The PCRs as integrity registers, under the same keys and ids that the reference triples use. */
function registerClaims(pcrs: readonly Pcr[], expected: readonly Measured[]): Claim[] {
  const byKey = new Map<string, { key: Measured["key"]; ids: Set<Register["id"]> }>();
  for (const measured of expected) {
    const registers = pcrRegisters(measured);
    if (registers.length === 0) continue;
    const { key } = measured;
    const name = keyName(measured);
    const entry = byKey.get(name) ?? { key, ids: new Set() };
    byKey.set(name, entry);
    for (const { id } of registers) entry.ids.add(id);
  }
  return [...byKey.values()].map(({ key, ids }) => {
    const registers = [...ids]
      .map((id) => ({ id, digests: digestsOf(pcrs, pcrNamedBy(id)) }))
      .filter(({ digests }) => digests.length > 0);
    return {
      measurement: { ...(key && { key }), value: { "integrity-registers": registers } },
      kind: "stable",
    };
  });
}

/** The selection goes with the digest, since software can bring PCRs 16 and 23 to the values of any others. */
function digestClaims({ attest }: TpmState): Claim[] {
  const bank = attest && bankWithSize(attest.pcrDigest.length);
  if (!attest || !bank) return [];
  const value = {
    digests: [bankDigest(bank, attest.pcrDigest)],
    "raw-value": { type: "bytes", value: attest.pcrSelect } as const,
  };
  const comment = `The digest of all quoted PCRs (${spellSelection(attest.selected)}). The raw value is that selection.`;
  return [{ measurement: { value }, kind: "stable", comment }];
}

/** For each PCR that differs from a reference triple, names the first event of the log that differs. */
export function explainMismatch({ pcrs, logged }: TpmState, { expected }: Mismatch): Explanation[] {
  if (!pcrs) {
    const advice =
      "the quote comes without the values of its PCRs, and these reference values do not give its digest; add the file of tpm2_quote -o to see which PCR differs";
    return expected.some(statesPcrs) ? [{ sentence: advice }] : [];
  }
  const wantedOf = expectedPcrs(expected);
  const events = expected.filter(isEvent);
  const departures = [...new Set(logged.map(({ index }) => index))].map((index) => {
    const differing = inPreferredOrder(logged, index).flatMap((pcr) => {
      const wanted = wantedOf({ index, bank: pcr.replayed.bank });
      return wanted && !sameBytes(wanted, pcr.replayed.value) ? [{ pcr, wanted }] : [];
    });
    const listed = differing.find(({ pcr }) =>
      events.some(({ values }) => digestIn(values.digests, pcr.replayed.bank)),
    );
    const chosen = listed ?? differing[0];
    return chosen && firstDeparture(chosen.pcr, chosen.wanted, events);
  });
  return inLogOrder(departures);
}
