import { deepStrictEqual } from "node:assert";
import { decode, encode } from "cbor2";
import * as kit from "../../../src/index.js";
import { tlv } from "../../support/der.js";
import { daysFromNow, pkiIn } from "../../support/pki.js";
import { cbor, corimNotation, meta } from "../../support/samples.js";
import { infoFields, opensslAuthority, tokenOf, tsaExtensions } from "../../support/tsa.js";
import { resultOf } from "../outcome.js";

const needs = ["openssl"];

/** A CoRIM whose signer has expired at `trust.at`, so that it verifies only under a stamp. */
async function setting(scope) {
  const pki = pkiIn(scope);
  const { ca, leaf, der, space } = pki;
  ca("root");
  leaf("signer", "root");
  leaf("tsa", "root", { keyOf: "tsa", extensions: tsaExtensions });
  const signing = { key: space.read("signer.key"), cert: der("signer"), meta };
  const { bytes: signed } = await kit.signCorim(cbor(corimNotation()), signing);
  const { bytes: request } = await kit.timestampCorim(signed, { request: true });
  const trust = { trustAnchors: [der("root")], timestampAnchors: [der("root")], at: daysFromNow(400) };
  const authority = { key: space.read("tsa.key"), certificate: der("tsa") };
  return { request, answer: opensslAuthority(pki, "tsa"), seed: { signed, trust, authority } };
}

async function stampOf(token, { signed, trust }) {
  const message = decode(Uint8Array.from(signed));
  message.contents[1] = new Map([[270, Uint8Array.from(token)]]);
  await resultOf(() => kit.timestampCorim(signed, { reply: token }));
  return (await resultOf(() => kit.verifyCorim(encode(message), trust)))?.timestamp;
}

export const timestampTargets = {
  "time-stamp tokens and replies": {
    syntax: "der",
    needs,
    async seeds(scope) {
      const { request, answer, seed } = await setting(scope);
      const token = answer(request, "-token_out");
      return [token, tlv(0x30, tlv(0x30, tlv(2, "00")), token)].map((bytes) => ({ ...seed, bytes, token }));
    },
    async drive(bytes, seed) {
      const reply = await resultOf(() => kit.timestampCorim(seed.signed, { reply: bytes }));
      const stamp = await stampOf(bytes, seed);
      if (stamp) deepStrictEqual(stamp, await stampOf(seed.token, seed), "a changed token counts");
      return reply !== undefined;
    },
  },
  "time-stamp tokens, signed after the change": {
    syntax: "der",
    needs,
    async seeds(scope) {
      const { request, seed } = await setting(scope);
      return [{ ...seed, bytes: tlv(0x30, ...infoFields(request), tlv(0x30, tlv(2, "01")), tlv(2, "2a")) }];
    },
    drive: async (bytes, seed) => (await stampOf(tokenOf(bytes, seed.authority), seed)) !== undefined,
  },
};
