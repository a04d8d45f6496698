import type { Container, Note } from "./container.js";
import { type Loader, loadRecords, type RecordFormat } from "./records/load.js";
import type { RecordScanner } from "./records/scanner.js";
import { startsWithRecord } from "./records/text.js";

const [DATA, END_OF_FILE, EXTENDED_SEGMENT_ADDRESS, EXTENDED_LINEAR_ADDRESS] = [0, 1, 2, 4];
/** The bytes of data in each type of record. Types 3 and 5 give the start address, which is no part of the image. */
const dataLengths = [undefined, 0, 2, 4, 2, 4];

/** A record is a count, an offset of two bytes, a type, the data and a checksum. */
const format: RecordFormat = {
  mark: ":",
  typed: false,
  uncounted: 5,
  sum: 0,
  dataAt: ({ bytes }) => (bytes[3] === DATA ? 4 : 0),
};

export const intelHex: Container<"intel-hex"> = {
  name: "intel-hex",
  description: "an Intel HEX file",
  recognises: (head) => startsWithRecord(head, ":", /^:[\da-f]{10}/i),
  transport: true,
  memory: (source, note) => loadRecords(source, format, loader(note)),
};

function halfAt({ bytes }: RecordScanner, index: number): number {
  return ((bytes[index] as number) << 8) | (bytes[index + 1] as number);
}

function loader(note: Note): Loader {
  let [segment, linear] = [0, 0];
  let segmented = false;
  let endLine = 0;
  let warned = false;

  // Tools disagree in two cases. The specification does not say what happens when a segment address and a linear
  // address are both set. And it wraps a record around at the end of its segment, which objcopy does not.
  function warnIfAmbiguous({ line }: RecordScanner, end: number): void {
    const mixed = (segmented ? linear : segment) !== 0;
    if (warned || !(mixed || (segmented && end > 0x10000))) return;
    warned = true;
    const cause = mixed
      ? "a segment address and a linear address both apply here"
      : "this record runs past the end of its segment";
    const message = `${cause}, and tools disagree on where such data goes; it was placed as objcopy does, so check that your programmer does the same`;
    note({ code: "deviation", severity: "warning", message, line });
  }

  return {
    take(record) {
      if (endLine) throw record.fault(`a record follows the end record of line ${endLine}`);
      const count = record.bytes[0] as number;
      const type = record.bytes[3] as number;
      if (type === DATA) {
        const offset = halfAt(record, 1);
        if (segmented || segment !== 0) warnIfAmbiguous(record, offset + count);
        return linear + segment + offset;
      }
      const needed = dataLengths[type];
      if (needed === undefined) throw record.fault(`there is no record type ${type}`);
      if (count !== needed)
        throw record.fault(`a record of type ${type} has ${needed} bytes of data, not ${count}`);
      if (type === END_OF_FILE) endLine = record.line;
      if (type === EXTENDED_SEGMENT_ADDRESS) [segment, segmented] = [halfAt(record, 4) * 0x10, true];
      if (type === EXTENDED_LINEAR_ADDRESS) [linear, segmented] = [halfAt(record, 4) * 0x10000, false];
      return 0;
    },
    finish(last) {
      if (!endLine) throw last.fault("the end record (:00000001FF) is missing after this line");
    },
  };
}
