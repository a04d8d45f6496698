import type { Claim, EvidenceClaims } from "../claims.js";
import { Cursor } from "../cursor.js";
import { untypedClassIds } from "../dice/class-id.js";
import type { EvidenceFormat, ParsedEvidence } from "../format.js";
import { keyName } from "../parts.js";
import { unproven } from "../unproven.js";
import { anyDevice, blockClaim, tripleOf } from "./claims.js";
import { blocksSection, environmentSection } from "./describe.js";
import { type MeasurementManifest, readManifest } from "./manifest.js";
import { type MeasurementBlock, readBlocks, startsWithBlock } from "./record.js";

interface MeasurementRecord extends ParsedEvidence {
  readonly blocks: readonly MeasurementBlock[];
  readonly manifest?: MeasurementManifest;
}

/** The blocks of a response, which a requester has taken out after it checked the signature. */
export const spdmRecordFormat: EvidenceFormat<MeasurementRecord> = {
  name: "spdm-record",
  description: "an SPDM measurement record",
  noun: "the record",
  matching: { ...untypedClassIds, partsOf: (measurements) => measurements.map(keyName) },
  recognises: ({ bytes }) => startsWithBlock(bytes),
  read(input, options) {
    const blocks = readBlocks(new Cursor(input, "little"), options.report);
    return { blocks, manifest: readManifest(blocks, input.file, options) };
  },
  inspect: ({ blocks, manifest }) => ({
    kind: "spdm-record",
    description: "an SPDM measurement record, without a signature",
    sections: [
      blocksSection("Measurements", blocks),
      ...(manifest?.environments.map(environmentSection) ?? []),
    ],
  }),
  authenticate: async () =>
    unproven("a measurement record has no signature; give the request with its signed response", "none"),
  claims,
};

function claims({ blocks, manifest }: MeasurementRecord): EvidenceClaims {
  const environments = manifest?.environments ?? [];
  const placed = new Set(
    [manifest?.block, ...environments.flatMap((one) => one.blocks)].map((block) => block?.index),
  );
  const rest = blocks.filter(({ index }) => !placed.has(index));
  const triples = environments.map((one) => tripleOf(one.environment, one.blocks.map(claimWithoutKey)));
  return { triples: rest.length > 0 ? [...triples, tripleOf(anyDevice, rest.map(blockClaim))] : triples };
}

/** Where a manifest names the environment, reference values do not depend on the block's index. */
function claimWithoutKey(block: MeasurementBlock): Claim {
  return { ...blockClaim(block), measurement: { value: block.values } };
}
