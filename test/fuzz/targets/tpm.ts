import { ok } from "node:assert";
import { CorimkitError } from "../../../src/core/findings.js";
import { inspect } from "../../../src/review/inspect/inspect.js";
import {
  appraised,
  attestationKey,
  event,
  extended,
  hex,
  le,
  logOf,
  quoteOf,
  referenceOf,
  sized,
} from "../../evidence/tpm/samples.js";
import { cbor } from "../../support/samples.js";

const pcrs = { 0: extended(["a"]), 4: extended(["b"]) };
const reference = referenceOf(pcrs);
const wide = (text) => Buffer.from(text, "utf16le");
const base64 = (bytes) => bytes.toString("base64");

/** Each seed is a quote of `pcrs`, so no mutant may pass for other values. */
async function driveQuote(bytes) {
  const result = await appraised(bytes, reference);
  if (result.ok) ok(!(await appraised(bytes, referenceOf({ ...pcrs, 4: pcrs[0] }))).ok);
  return result.ok;
}

const quoteTarget = (syntax, formsOf) => ({
  syntax,
  seeds: () =>
    formsOf(quoteOf(pcrs)).map((form) => ({ bytes: Buffer.from(form), regions: [[0, form.length]] })),
  drive: driveQuote,
});

/** As tpm2-tools saves PCRs 0 and 4. */
function pcrFile() {
  const slots = Object.values(pcrs).flatMap((value) => [le(32, 2), value, Buffer.alloc(32)]);
  return Buffer.concat([
    hex("01000000 0b00 03 11000000 00"),
    Buffer.alloc(120),
    le(1, 4),
    le(2, 4),
    ...slots,
    Buffer.alloc(6 * 66),
  ]);
}

function decodedLog() {
  const variable = (name, value) =>
    Buffer.concat([Buffer.alloc(16, 7), le(name.length, 8), le(value.length, 8), wide(name), value]);
  const path = Buffer.concat([hex("0101 0600 0001 0404 0a00"), wide("\\a\0"), hex("7fff 0400")]);
  return logOf(
    event(0, "StartupLocality\0\x03", { type: 3 }),
    event(0, "", { type: 0x8000000a, data: Buffer.from("\x03Fv\0 and its place") }),
    event(1, "", { type: 0x80000002, data: variable("BootOrder", hex("0100")) }),
    event(1, "", {
      type: 0x80000002,
      data: variable("Boot0001", Buffer.concat([Buffer.alloc(6), wide("Disk\0")])),
    }),
    event(4, "", { type: 0x80000003, data: Buffer.concat([Buffer.alloc(24), le(path.length, 8), path]) }),
    event(5, "", { type: 0x80000006, data: Buffer.alloc(100, 1) }),
  );
}

function publicArea() {
  const { x, y } = attestationKey.publicKey.export({ format: "jwk" });
  const point = [x, y].map((number) => sized(Buffer.from(number, "base64url")));
  return sized(Buffer.concat([hex("0023 000b 00050072 0000 0010 0018 000b 0003 0010"), ...point]));
}

export const tpmTargets = {
  "TPM quote": quoteTarget("image", ({ joined, message, signature }) => [
    joined,
    Buffer.concat([pcrFile(), signature, message]),
    Buffer.concat([Buffer.alloc(16, 9), sized(message), signature]),
  ]),
  "TPM quote as tpm2_quote prints it": quoteTarget("text", ({ printed }) => [printed]),
  "TPM quote in Trustee's JSON": quoteTarget("json", ({ message, signature }) => [
    JSON.stringify({
      ak_public: base64(attestationKey.publicKey.export({ type: "spki", format: "der" })),
      tpm_quote: {
        message: base64(message),
        signature: [...signature],
        pcrs: Object.values(pcrs).map((value) => value.toString("hex")),
      },
    }),
  ]),
  "TPM quote in a Parsec token": quoteTarget("cbor", ({ message, signature }) => [
    cbor(
      `{"pat": {"kid": h'01', "sig": h'${signature.toString("hex")}', "attestInfo": h'${message.toString("hex")}'}}`,
    ),
  ]),
  "TPM public area": {
    syntax: "image",
    seeds: () => [{ bytes: publicArea(), regions: [[0, 26]] }],
    drive: async (bytes) => (await appraised(quoteOf(pcrs).joined, reference, { attesterKey: bytes })).ok,
  },
  "TCG event log": {
    syntax: "image",
    seeds: () =>
      [decodedLog(), Buffer.concat([le(10, 4), Buffer.alloc(20, 1), le(6, 4), Buffer.from("ima-ng")])].map(
        (bytes) => ({ bytes, regions: [[0, bytes.length]] }),
      ),
    async drive(bytes) {
      try {
        const { events = [] } = await inspect(bytes);
        ok(events.every(({ description = "" }) => !/\p{Cc}/u.test(description)));
        return true;
      } catch (error) {
        if (error instanceof CorimkitError) return false;
        throw error;
      }
    },
  },
};
