import { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { concat } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { formatOid } from "../../core/oid.js";
import type { Environment } from "../../formats/comid/environment.js";
import { type ReadOptions, readingContext } from "../../formats/tags.js";
import { optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { bytes, text, uint } from "../../schema/scalars.js";
import { classIdOf } from "../dice/class-id.js";
import { rawValue } from "../raw-value.js";
import type { MeasurementBlock } from "./record.js";

// A record's manifest block says which environment each of the other blocks measures.

export interface MeasuredEnvironment {
  readonly environment: Environment;
  readonly blocks: readonly MeasurementBlock[];
}

const MANIFEST_BLOCK = 0xfd;
/** Altera's manifest is older than TCG's table of contents, and has a private tag. */
const ALTERA_TAG = 2 ** 32;
const ALTERA_DEVICE_STATE = "2.16.840.1.113741.1.15.4.1";

const alteraManifest = map({
  entries: required(
    0,
    list(
      map({
        id: optional(0, bytes),
        vendor: optional(1, text),
        model: optional(2, text),
        layer: optional(3, uint),
        index: optional(4, uint),
        blocks: required(-1, list(uint)),
      }),
    ),
  ),
});

export interface MeasurementManifest {
  readonly block: MeasurementBlock;
  readonly environments: readonly MeasuredEnvironment[];
}

/** Returns nothing if the record has no manifest of a known form. That block is then a raw value like any other. */
export function readManifest(
  blocks: readonly MeasurementBlock[],
  file: string,
  options: ReadOptions,
): MeasurementManifest | undefined {
  const block = blocks.find(({ index, isRaw }) => index === MANIFEST_BLOCK && isRaw);
  const reader = block && new CborReader(block.value, block.offset);
  if (!block || reader?.major !== Major.tag || block.value.length < 9 || reader.tag !== ALTERA_TAG)
    return undefined;
  const context = readingContext(file, options);
  const fault = (what: string) =>
    failure("invalid-value", `the manifest in block ${block.index} ${what}; get the measurements again`, {
      file,
      offset: block.offset,
    });
  if (!context.admit(reader)) throw fault("is damaged");
  reader.enter();
  const manifest = alteraManifest.read(reader, context);
  if (context.faults > 0 || manifest.extensions || manifest.entries.some(({ extensions }) => extensions))
    throw fault("has a part that is not understood");
  const byIndex = new Map(blocks.map((one) => [one.index, one]));
  const environments = manifest.entries.map(({ id, blocks: indexes, ...rest }) => {
    const own = indexes.map((index) => {
      const found = byIndex.get(Number(index));
      if (found) return id && formatOid(id) === ALTERA_DEVICE_STATE ? asAlteraStates(found) : found;
      throw fault(`names block ${index}, which the record lacks`);
    });
    const named = { ...(id && { id: classIdOf(id) }), ...rest };
    if (Object.keys(named).length === 0) throw fault("has an entry that names no environment");
    return { environment: { class: named }, blocks: own };
  });
  return { block, environments };
}

/** The device sends its state's first word with the lowest byte first. Altera's manifests have it the other way. */
function asAlteraStates(block: MeasurementBlock): MeasurementBlock {
  if (!block.isRaw || block.value.length !== 8) return block;
  const value = concat([Uint8Array.from(block.value.subarray(0, 4)).reverse(), block.value.subarray(4)]);
  return { ...block, values: rawValue(value) };
}
