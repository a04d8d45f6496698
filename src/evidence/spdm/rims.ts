import { fromHex, sameBytes } from "../../core/bytes.js";
import { digestSize, measuringAlgorithms } from "../../core/digests.js";
import type { Report } from "../../core/report.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import type { Digest } from "../../formats/common/digest.js";
import type { Coswid } from "../../formats/coswid/coswid.js";
import { foreignAttributes } from "../../formats/swid-xml/labels.js";
import type { DerivedReference, SoftwareTag } from "../format.js";
import type { Difference, TriplePlace } from "../summary.js";
import { DRIVER_VERSION, environmentOf, VBIOS_VERSION, versionUnder } from "./claims.js";
import type { NvidiaFields } from "./nvidia-fields.js";
import type { SpdmReports } from "./reports.js";
import type { Transcript } from "./transcript.js";

// NVIDIA publishes a SWID tag for each VBIOS and each driver. Each has the values of some blocks.

interface Rim {
  readonly place: TriplePlace;
  readonly versionKey: string;
  readonly version: string;
  /** The digests that a block may have, by the block's index. */
  readonly blocks: ReadonlyMap<number, readonly Digest[]>;
  readonly defect?: string;
}

type ResourceAttributes = ReadonlyMap<string, string>;

/**
 * Makes one reference triple for each device from the RIMs of its VBIOS and its driver together, so that both must
 * match.
 */
export function referencesIn(
  reports: SpdmReports,
  tags: readonly SoftwareTag[],
  report: Report,
): DerivedReference[] {
  const rims = tags.flatMap((tag) => rimIn(tag) ?? []);
  return reports.devices.flatMap((device, index) => {
    const { nvidia } = device;
    if (!nvidia) return [];
    const wanted = versionsOf(nvidia);
    const chosen = [...wanted.keys()].flatMap((key) =>
      byDistance(
        rims.filter(({ versionKey }) => versionKey === key),
        wanted,
        device,
      ).slice(0, 1),
    );
    // A mismatch is reported under the first place, so the RIM that differs most comes first.
    const [first, second] = byDistance(chosen, wanted, device).toReversed();
    if (!first) return [];
    const used = second ? [first, second] : [first];
    if (used.length < wanted.size) warnOfMissing(first, nvidia, report);
    return {
      environment: environmentOf(reports, index),
      measurements: used.flatMap((rim) => measurementsOf(rim, nvidia)),
      places: second ? [first.place, second.place] : [first.place],
      defect: first.defect ?? second?.defect ?? (second && overlap(first, second)),
    };
  });
}

/** Explains how the keys of the differences relate to NVIDIA's indexes, which count from 0. */
export function explainBlocks(differences: readonly Difference[]): string[] {
  const blocks = differences.flatMap(({ measurement = "" }) => /^key (\d+)$/.exec(measurement)?.[1] ?? []);
  if (blocks.length === 0) return [];
  const indexes = blocks.map((block) => Number(block) - 1).join(", ");
  return blocks.length > 1
    ? [`SPDM blocks ${blocks.join(", ")} differ, which NVIDIA's RIMs have under the indexes ${indexes}`]
    : [`SPDM block ${blocks[0]} differs, which NVIDIA's RIMs have under the index ${indexes}`];
}

function versionsOf({ vbiosVersion, driverVersion }: NvidiaFields): Map<string, string> {
  const versions = new Map([[VBIOS_VERSION, vbiosVersion]]);
  return driverVersion ? versions.set(DRIVER_VERSION, driverVersion) : versions;
}

function warnOfMissing({ versionKey, place }: Rim, nvidia: NvidiaFields, report: Report): void {
  const other =
    versionKey === VBIOS_VERSION ? `driver ${nvidia.driverVersion}` : `VBIOS ${nvidia.vbiosVersion}`;
  const message = `this RIM has only a part of the GPU's values; add the RIM of ${other} with --corim`;
  if (!report.findings.some((finding) => finding.message === message))
    report.warning("not-appraised", message, place);
}

/**
 * Sorts RIMs by how much they differ from the device, the closest first. Several kinds of board share a version, so the
 * blocks decide among the RIMs of that version.
 */
function byDistance(rims: readonly Rim[], versions: ReadonlyMap<string, string>, device: Transcript): Rim[] {
  const actual = new Map(device.blocks.map(({ index, value }) => [index, value]));
  const distance = (rim: Rim): number => {
    const differing = [...rim.blocks].filter(([index, digests]) => {
      const found = actual.get(index);
      return (
        index !== device.nvidia?.unusedBlock &&
        !(found && digests.some(({ value }) => sameBytes(value, found)))
      );
    });
    return (
      (rim.version === versions.get(rim.versionKey) ? 0 : 1024) + (rim.defect ? 512 : 0) + differing.length
    );
  };
  return rims
    .map((rim) => ({ rim, distance: distance(rim) }))
    .sort((a, b) => a.distance - b.distance)
    .map(({ rim }) => rim);
}

function measurementsOf({ versionKey, version, blocks }: Rim, { unusedBlock }: NvidiaFields): Measurement[] {
  const measurements = [...blocks]
    .filter(([index]) => index !== unusedBlock)
    .map(
      ([index, digests]): Measurement => ({
        key: { type: "uint", value: index },
        value: { digests: [...digests] },
      }),
    );
  return [versionUnder(versionKey, version), ...measurements];
}

function overlap(first: Rim, second: Rim): string | undefined {
  const shared = [...first.blocks.keys()].find((index) => second.blocks.has(index));
  return shared === undefined
    ? undefined
    : `the RIMs of the VBIOS and of the driver both have block ${shared}`;
}

/** Nothing, for a software tag of another kind. */
function rimIn({ tag, place }: SoftwareTag): Rim | undefined {
  const { payload, "software-meta": meta } = tag.model as Partial<Coswid>;
  const resources = (Array.isArray(payload?.resource) ? payload.resource : [])
    .filter(({ type }) => type === "Measurement")
    .map(
      ({ extensions }) =>
        new Map(foreignAttributes(extensions).map(({ local, value }) => [local, value.trim()])),
    );
  if (!resources.some((attributes) => attributes.has("index"))) return undefined;
  const stated = (Array.isArray(meta) ? meta : []).map((one) => one["colloquial-version"]).find(Boolean);
  const version = typeof stated === "string" ? stated.trim() : "";
  const named = /^(?:[\da-f]{2}\.){4}[\da-f]{2}$/i.test(version)
    ? { versionKey: VBIOS_VERSION, version: version.toUpperCase() }
    : { versionKey: DRIVER_VERSION, version };
  const blocks = version ? blocksIn(resources) : "the RIM has no colloquialVersion";
  return typeof blocks === "string"
    ? { place, ...named, blocks: new Map(), defect: blocks }
    : { place, ...named, blocks };
}

/** The digests of each block, or the reason why the RIM cannot be used. */
function blocksIn(resources: readonly ResourceAttributes[]): Rim["blocks"] | string {
  const blocks = new Map<number, Digest[]>();
  for (const [position, attributes] of resources.entries()) {
    if (/^(?:false|0)$/i.test(attributes.get("active") ?? "")) continue;
    const index = attributes.get("index") ?? "";
    const digests = digestsIn(attributes);
    // A RIM counts from 0, and SPDM from 1.
    const block = Number(index) + 1;
    if (!/^\d{1,3}$/.test(index) || !digests)
      return `resource ${position} of the RIM has no usable index or hash`;
    if (blocks.has(block)) return `the RIM has the index ${index} twice`;
    blocks.set(block, digests);
  }
  return blocks.size > 0 ? blocks : "the RIM has no active measurement";
}

function digestsIn(attributes: ResourceAttributes): Digest[] | undefined {
  const count = Number(attributes.get("alternatives") ?? 1);
  const digests: Digest[] = [];
  while (digests.length < count) {
    const value = fromHex(attributes.get(`Hash${digests.length}`) ?? "");
    const algorithm = measuringAlgorithms.find((name) => digestSize(name) === value?.length);
    if (!value || !algorithm) return undefined;
    digests.push({ algorithm, value });
  }
  return digests.length > 0 ? digests : undefined;
}
