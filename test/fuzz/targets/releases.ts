import { strictEqual } from "node:assert";
import { imageVersion, securityCounter, signerId } from "../../../src/containers/mcuboot-identity.js";
import { attempt } from "../../../src/containers/measure/faults.js";
import { bufferSource } from "../../../src/containers/source.js";
import { Report } from "../../../src/core/report.js";
import { rowsOfCsv } from "../../../src/release/for-each/csv.js";
import { mcubootImage } from "../../fingerprint/firmware.js";
import { cbor } from "../../support/samples.js";

const names = ["SERIAL", "MODEL"];
const tables = [
  'SERIAL,MODEL\n1,"a, ""b""\nc"\n2,d\n',
  '\ufeffDevices;\r\n;\r\nModel;Serial\r\na;="007"\r\n',
];

export const releaseTargets = {
  "CSV of a for-each": {
    syntax: "text",
    seeds: () => tables.map((table) => ({ bytes: Buffer.from(table) })),
    async drive(bytes) {
      const report = new Report();
      const rows = await report.attempt(() =>
        rowsOfCsv({ file: "a.csv", bytes }, { names, needed: names }, report),
      );
      strictEqual(rows === undefined, report.errors > 0);
      if (rows) strictEqual(rows.values(rows.count - 1).length, names.length);
      return rows !== undefined;
    },
  },
  "MCUboot's version, SVN and signer id": {
    syntax: "image",
    seeds() {
      const record = cbor(`{1: "SPE", 4: "1.2.3", 5: h'${"02".repeat(32)}'}`);
      const { bytes } = mcubootImage({ protect: true, protectedExtras: [[0x60, record]] });
      return [
        {
          bytes,
          regions: [
            [0, 32],
            [0x200 + 301, 140],
          ],
        },
      ];
    },
    drive(bytes) {
      const ignore = () => {};
      const values = [imageVersion, securityCounter, signerId].map((read) =>
        attempt(ignore, () => read(bufferSource(bytes), ignore)),
      );
      return values.every((value) => value !== undefined);
    },
  },
};
