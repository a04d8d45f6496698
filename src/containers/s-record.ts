import type { Container } from "./container.js";
import { type Loader, loadRecords, type RecordFormat } from "./records/load.js";
import { startsWithRecord } from "./records/text.js";

/** For each type. S0 is a header, S1 to S3 have data, S5 and S6 count those, and S7 to S9 end the file. */
const addressLengths = [2, 2, 3, 4, undefined, 2, 3, 4, 3, 2];

const hasData = (type: number): boolean => type >= 1 && type <= 3;
const isCount = (type: number): boolean => type === 5 || type === 6;

/** A record is a count, an address, the data and a checksum. */
const format: RecordFormat = {
  mark: "S",
  typed: true,
  uncounted: 1,
  sum: 0xff,
  dataAt: ({ type }) => (hasData(type) ? type + 2 : 0),
};

export const sRecord: Container<"s-record"> = {
  name: "s-record",
  description: "an S-record file",
  recognises: (head) => startsWithRecord(head, "Ss", /^s[0-35-9][\da-f]{8}/i),
  transport: true,
  memory: (source) => loadRecords(source, format, loader()),
};

function loader(): Loader {
  let dataRecords = 0;
  let endLine = 0;
  return {
    take(record) {
      const { type, bytes, length } = record;
      if (endLine) throw record.fault(`a record follows the end record of line ${endLine}`);
      const addressLength = addressLengths[type];
      if (!addressLength) throw record.fault("the record's type is none of S0 to S3 and S5 to S9");
      if (length < addressLength + 2)
        throw record.fault(`the record is too short for the address of an S${type}`);
      let address = 0;
      for (let index = 1; index <= addressLength; index++) address = address * 256 + (bytes[index] as number);
      if (hasData(type)) dataRecords++;
      else if (type >= 7) endLine = record.line;
      else if (isCount(type) && address !== dataRecords % 256 ** addressLength) {
        throw record.fault(`this record counts ${address} data records, and there are ${dataRecords}`);
      }
      return address;
    },
    finish(last) {
      // srec_cat writes no end record where it knows no start address. Its count shows that nothing is missing.
      if (!endLine && !isCount(last.type))
        throw last.fault("the end record (S7, S8 or S9) is missing after this line");
    },
  };
}
