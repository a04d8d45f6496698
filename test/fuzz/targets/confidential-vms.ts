import { ok } from "node:assert";
import { errorsOf } from "../../evidence/devices.js";
import * as snp from "../../evidence/snp/samples.js";
import * as tdx from "../../evidence/tdx/samples.js";
import { cbor, hex } from "../../support/samples.js";

/** A mutant gives findings or passes, and then fails against other values. */
function target(syntax, { trusted, referenceOf }, other, formsOf) {
  const passes = async (bytes, corim) =>
    (await errorsOf(bytes, { corims: [corim], ...trusted })).length === 0;
  return {
    syntax,
    quick: 30,
    seeds: () =>
      formsOf().map((form) => ({
        bytes: Buffer.from(form),
        regions: [
          [0, 64],
          [0, form.length],
        ],
      })),
    async drive(bytes) {
      const accepted = await passes(bytes, referenceOf());
      if (accepted) ok(!(await passes(bytes, referenceOf(other))));
      return accepted;
    },
  };
}

const snpTarget = (syntax, formsOf) => target(syntax, snp, `{0: 647, 1: {1: 553(${snp.TCB + 1n})}}`, formsOf);
const tdxTarget = (syntax, formsOf) => target(syntax, tdx, tdx.digestUnder("RTMR1", tdx.MRTD), formsOf);

export const confidentialVmTargets = {
  "SEV-SNP report": snpTarget("image", () => [
    snp.reportOf(),
    Buffer.concat([snp.reportOf({ version: 5 }), snp.certificateTable()]),
  ]),
  "SEV-SNP report in JSON": snpTarget("json", () => [
    JSON.stringify(snp.trusteeJson()),
    JSON.stringify({ provider: "sev_guest", outblob: snp.reportOf().toString("base64url") }),
  ]),
  "configfs-tsm report": snpTarget("cbor", () => [
    cbor(
      `{"auxblob": h'${hex(snp.certificateTable())}', "outblob": h'${hex(snp.reportOf())}', "provider": "sev_guest"}`,
    ),
  ]),
  "TDX quote": tdxTarget("image", () => [tdx.quoteOf(), tdx.quoteOf({ version: 5 })]),
  "TDX quote in JSON": tdxTarget("json", () => [
    JSON.stringify({ quote: tdx.quoteOf().toString("base64"), cc_eventlog: tdx.ccelOf().toString("base64") }),
  ]),
};
