import { ok } from "node:assert";
import { appraiseEvidence } from "../../../src/appraise/appraise.js";
import { inspect } from "../../../src/review/inspect/inspect.js";
import {
  aliasWith,
  ccaToken,
  deviceId,
  filled,
  fwid,
  gpuReport,
  spdmBlock,
  tcbInfo,
} from "../../evidence/devices.js";
import { corimOf, measured } from "../../support/appraisal.js";
import { tlv } from "../../support/der.js";
import { cbor, hex } from "../../support/samples.js";
import { anyResult } from "../outcome.js";

const corims = [corimOf(measured(`{1: {2: [[7, h'${filled("d0", 48)}']]}}`))];

/** With no key or anchor at hand, no mutant may pass. */
const drive = (bytes) =>
  anyResult(
    () => inspect(bytes),
    async () => ok(!(await appraiseEvidence(bytes, { corims })).ok),
  );

const target = (syntax, seeds) => ({
  syntax,
  quick: 40,
  seeds: () => seeds().map((bytes) => ({ bytes })),
  drive,
});
const report = () => gpuReport({ fields: { 11: "55", 20: filled("f1", 48) } });
const manifest = () => hex(cbor(`4294967296({0: [{0: h'6086480186f84d010f0401', 1: "v", 3: 2, -1: [1]}]})`));
const everyField = [
  "87020490",
  "8801aa",
  "89022a03",
  "8a0204c0",
  tlv(0xab, tlv(0x30, "810105", tlv(0xa2, fwid("55")))),
];

export const deviceTargets = {
  "CCA token": target("cbor", () => [ccaToken(), ccaToken({ first: true, cmw: true })]),
  "SPDM report": target("image", () => [report()]),
  "SPDM reports in JSON": target("json", () => [
    Buffer.from(
      JSON.stringify([
        { evidence: hex(report()), nonce: filled("c4"), certificate: deviceId.der.toString("base64") },
      ]),
    ),
  ]),
  "SPDM record": target("image", () => [
    Buffer.concat([
      spdmBlock(1, 0x82, filled("01", 8)),
      spdmBlock(2, 0x87, filled("00", 8)),
      spdmBlock(253, 0x84, manifest()),
    ]),
  ]),
  "DICE certificate": target("der", () => [
    deviceId.der,
    aliasWith(tcbInfo(1, [fwid("d1"), fwid("d2")], ...everyField)).der,
  ]),
};
