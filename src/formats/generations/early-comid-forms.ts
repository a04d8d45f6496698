import type { CborReader } from "../../cbor/reader.js";
import { type CborValue, Major } from "../../cbor/value.js";
import { fromHex } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import type { Form } from "../../schema/dialect.js";
import { required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { record } from "../../schema/record.js";
import type { Infer } from "../../schema/schema.js";
import { comid } from "../comid/comid.js";
import { classId, environment, environmentClass } from "../comid/environment.js";
import { measurement, measurementValues, rawValue } from "../comid/measurement.js";
import { conditionalEndorsementSeriesTriple, triples, valueTriple } from "../comid/triples.js";
import { parseUuid } from "../common/uuid.js";
import { DMTF, earlyForm, itemAt, respelledForm, tagged, VERAISON, withoutList } from "./early-form.js";

const DRAFTS = "drafts 01 to 05";

const earlySeriesTriple = record({
  condition: required(
    0,
    record({ environment: required(0, environment), measurements: required(1, measurement) }),
  ),
  series: required(
    1,
    list(record({ selection: required(0, measurementValues), addition: required(1, measurementValues) })),
  ),
});

const isEarlySeries = (triple: CborReader): boolean => itemAt(triple, 0, 1)?.major === Major.map;

const seriesTriples = list<Infer<typeof conditionalEndorsementSeriesTriple>>({
  ...conditionalEndorsementSeriesTriple,
  read(reader, context) {
    if (!isEarlySeries(reader)) return conditionalEndorsementSeriesTriple.read(reader, context);
    const [start, faults] = [reader.fork(), context.faults];
    const { condition, series } = earlySeriesTriple.read(reader, context);
    if (context.faults > faults) return start.encoded() as never;
    // These drafts merge each entry into the condition's measurement, so it has that key and authority.
    const { key, "authorized-by": authority } = condition.measurements;
    const element = key && { key };
    return {
      condition: { environment: condition.environment, measurements: [condition.measurements] },
      series: series.map(({ selection, addition }) => ({
        selection: [{ ...element, value: selection, ...(authority && { "authorized-by": authority }) }],
        addition: [{ ...element, value: addition }],
      })),
    };
  },
});

const seriesOfValues = earlyForm(triples.fields["conditional-endorsement-series"], {
  name: "a series whose entries are values without a measurement around them",
  origin: DRAFTS,
  recognise: (reader) => reader.major === Major.array && reader.children().some(isEarlySeries),
  read: seriesTriples.read,
});

/** Converts a digest in hex text, but only if it has the algorithm's length. Other text might be base64. */
function digestFromHex(item: CborReader): CborValue | undefined {
  const [algorithm, value, more] = item.major === Major.array ? item.children(3) : [];
  if (!algorithm?.atInteger || value?.major !== Major.text || more) return undefined;
  const [id, bytes] = [algorithm.integer(), fromHex(value.text())];
  return bytes && bytes.length === hashAlgorithm(id)?.size ? [id, bytes] : undefined;
}

const hexDigests = respelledForm(measurementValues.fields.digests, {
  name: "a digest as hex text",
  origin: DMTF,
  // This runs for each measurement of a large tag, so it walks one cursor to the first digest's value.
  recognise(reader) {
    if (reader.major !== Major.array || reader.enter() === 0 || reader.initial !== 0x82) return false;
    const { position } = reader;
    reader.enter();
    reader.skip();
    if ((reader.major as number) !== Major.text) return false;
    reader.position = position;
    return digestFromHex(reader) !== undefined;
  },
  usual: (digests) => digests.children().map((item) => digestFromHex(item) ?? item.encoded()),
});

function uuidFromText(reader: CborReader): Uint8Array | undefined {
  if (reader.tag === classId.types.uuid.mark) reader.enter();
  return reader.major === Major.text ? parseUuid(reader.text()) : undefined;
}

const textClassId = respelledForm(environmentClass.fields.id, {
  name: "a class id that is a UUID as text",
  origin: DMTF,
  recognise: (reader) => uuidFromText(reader) !== undefined,
  usual: (item) => tagged(classId.types.uuid, uuidFromText(item) as Uint8Array),
});

const untaggedRawValue = respelledForm(measurementValues.fields["raw-value"], {
  name: "a raw value without tag 560",
  origin: VERAISON,
  recognise: ({ major }) => major === Major.bytes,
  usual: (item) => tagged(rawValue.types.bytes, item.encoded()),
});

export const earlyComidForms: readonly Form[] = [
  withoutList(valueTriple.fields.measurements, "one measurement", DRAFTS),
  seriesOfValues,
  withoutList(comid.fields.entities, "one entity", DMTF),
  withoutList(comid.fields["linked-tags"], "one linked tag", DMTF),
  hexDigests,
  textClassId,
  untaggedRawValue,
];
