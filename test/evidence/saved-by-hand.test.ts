import t from "tap";
import { verifyCorim } from "../../src/manifest/verify.js";
import { inspect } from "../../src/review/inspect/inspect.js";
import { corimOf, measured, run } from "../support/appraisal.js";
import { keyPair, sign1 } from "../support/cose.js";
import { tlv } from "../support/der.js";
import {
  alias,
  certified,
  deviceId,
  extension,
  fwid,
  gpuReport,
  pemOf,
  root,
  TCB_INFO,
  tcbInfo,
} from "./devices.js";

const comments = ["// exported today\n", "/* exported\r\n today */ "];
const kindOf = async (text, encoding) => (await inspect(Buffer.from(text, encoding))).kind;

t.test("evidence in JSON may start with a comment", async (t) => {
  const json = JSON.stringify({ evidence: gpuReport().toString("base64") });
  for (const comment of comments) t.equal(await kindOf(comment + json), "spdm-measurements");
  t.equal(await kindOf(`\ufeff${comments[0]}${json}`, "utf16le"), "spdm-measurements");
});

t.test("so may a JWK, and one with other text around it is named", async (t) => {
  const { privateKey, jwk } = keyPair();
  const under = (before) =>
    verifyCorim(sign1(privateKey), { key: Buffer.from(before + JSON.stringify(jwk)) });
  for (const comment of comments) await t.resolves(under(comment));
  await t.rejects(under("```json\n"), { code: "wrong-kind", message: /alone in its file/ });
});

t.test("a DICE chain may have a title, but a template that holds one is no evidence", async (t) => {
  const chain = String(pemOf(alias, deviceId));
  t.equal(await kindOf(`# Board 7\n\n${chain}`), "dice-chain");
  t.not(await kindOf(`value: |\n${chain.replace(/^(?=.)/gm, "  ")}`), "dice-chain");
});

t.test("wrapped evidence is reported also in a certificate that is given beside the chain", async (t) => {
  const wrapper = tlv(0x30, tlv(6, "678105050409"), tlv(4, "0400"));
  const lower = certified("Lower", { issuer: root, extensions: [wrapper] });
  const upper = certified("Upper", {
    issuer: lower,
    extensions: [extension(TCB_INFO, tcbInfo(1, [fwid("d1")]))],
  });
  const corim = corimOf(measured("{1: {1: 552(3)}}"));
  for (const [evidence, attesterCerts] of [
    [pemOf(upper, lower), []],
    [upper.der, [lower.der]],
  ]) {
    const { findings } = await run(evidence, corim, { attesterCerts, attesterAnchors: [root.der] });
    t.equal(findings.filter(({ code }) => code === "not-appraised").length, 1);
  }
});
