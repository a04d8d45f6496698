import { toInteger } from "../../cbor/value.js";
import { parseOid } from "../../core/oid.js";
import type { Environment } from "../../formats/comid/environment.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import type { Digest } from "../../formats/common/digest.js";
import { type Claim, type EvidenceClaims, type EvidenceTriple, evidenceTriple } from "../claims.js";
import { classIdOf } from "./class-id.js";
import { DiceExtension } from "./purpose.js";
import type { DiceChain, MeasuredComponent } from "./read.js";

// draft-ietf-rats-evidence-trans: each TcbInfo is an environment with one measurement.

/** The triples of the chain, starting with the lowest layer. */
export function claimsOf({ links }: DiceChain): EvidenceClaims {
  const triples = links
    .toReversed()
    .flatMap(({ components, ueid }) => components.flatMap((component) => tripleOf(component, ueid) ?? []));
  return { triples };
}

function withoutMissing<T extends object>(fields: T): T | undefined {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as T) : undefined;
}

export function environmentOf(component: MeasuredComponent, ueid: Uint8Array | undefined): Environment {
  const { type, vendor, model, layer, index } = component;
  const named = withoutMissing({ id: type && classIdOf(type), vendor, model, layer, index });
  return {
    // A TcbInfo that names nothing, such as RIoT's, is known by the id of its extension.
    class: named ?? { id: classIdOf(parseOid(DiceExtension.tcbInfo) as Uint8Array) },
    ...(ueid && { instance: { type: "ueid", value: ueid } }),
  };
}

/** Nothing, for a TcbInfo that states no value. */
function tripleOf(component: MeasuredComponent, ueid: Uint8Array | undefined): EvidenceTriple | undefined {
  const { version, svn, flags, vendorInfo, registers } = component;
  const [digests, ...later] = rounds(component.digests);
  const value = withoutMissing<Measurement["value"]>({
    version: version ? { value: version } : undefined,
    svn: svn === undefined ? undefined : { type: "exact-value", value: toInteger(svn) },
    digests,
    flags,
    "raw-value": vendorInfo && { type: "bytes", value: vendorInfo },
    "integrity-registers": registers?.length ? registers : undefined,
  });
  if (!value) return undefined;
  const parts = [
    digests && "its firmware's digest (FWID)",
    version && "its version",
    svn !== undefined && "its least security version",
    flags && "its operational flags",
    vendorInfo && "its vendor's information, as the raw value",
    registers?.length && "its registers",
  ];
  const claims: Claim[] = [
    {
      measurement: { value },
      kind: svn === undefined ? "stable" : "minimum",
      comment: `One TcbInfo: ${parts.filter(Boolean).join("; ")}.`,
    },
    ...later.map(
      (more, index): Claim => ({
        measurement: { key: { type: "uint", value: index + 1 }, value: { digests: more } },
        kind: "stable",
        comment: "A further FWID of the same TcbInfo.",
      }),
    ),
  ];
  const debugging = flags?.["is-debug"] ? { reason: "its TcbInfo has the debug flag" } : undefined;
  return evidenceTriple(environmentOf(component, ueid), claims, { debugging });
}

/** Splits FWIDs into lists with at most one digest of each algorithm, since a measurement can hold no more. */
function rounds(digests: readonly Digest[]): Digest[][] {
  const lists: Digest[][] = [];
  const seen = new Map<Digest["algorithm"], number>();
  for (const digest of digests) {
    const round = seen.get(digest.algorithm) ?? 0;
    seen.set(digest.algorithm, round + 1);
    lists[round] ??= [];
    lists[round].push(digest);
  }
  return lists;
}
