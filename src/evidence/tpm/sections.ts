import { toHex } from "../../core/bytes.js";
import type { EventLog } from "../event-log/read.js";
import { startupLocality } from "../event-log/replay.js";
import type { EvidenceSection } from "../summary.js";
import { spellSelection } from "./attest.js";
import type { Pcr } from "./pcrs.js";
import type { Quote } from "./quote.js";

export function quoteSection({ attest, signature, hash, pcrs, publicKey, instance }: Quote): EvidenceSection {
  const machine = instance && "value" in instance && instance.value instanceof Uint8Array && instance.value;
  const values = {
    ...(machine && { "Machine (not signed)": toHex(machine) }),
    Nonce: toHex(attest.extraData) || "none",
    "Quoted PCRs": spellSelection(attest.selected),
    "Digest of the PCRs": toHex(attest.pcrDigest),
    "Values of the PCRs": pcrs ? "they give that digest" : "none are known that give that digest",
    Signature: signature
      ? `${signature.scheme} with ${hash?.name ?? "an unknown hash"}, not checked`
      : "none",
    "Name of the signing key": toHex(attest.qualifiedSigner) || "none",
    ...(publicKey && { "Public key (not signed)": toHex(publicKey) }),
    Clock: `${attest.clock} ms${attest.safe ? "" : ", and it may have been set back"}`,
    "Resets and restarts": `${attest.resetCount} and ${attest.restartCount}`,
    "Firmware version": toHex(attest.firmwareVersion),
  };
  return { title: "Quote", values };
}

export function logSection(log: EventLog): EvidenceSection {
  const locality = startupLocality(log);
  const values = {
    Form: log.isCryptoAgile ? "crypto agile" : "SHA-1 only",
    Banks: log.banks.map(({ name }) => name).join(", "),
    Events: String(log.events.length),
    ...(locality !== 0 && { "Start-up locality": String(locality) }),
  };
  return { title: "Event log", values };
}

/** One section for each bank. */
export function bankSections(
  pcrs: readonly Pcr[],
  title: string,
  nameOf: (index: number) => string,
): EvidenceSection[] {
  return [...new Set(pcrs.map(({ bank }) => bank))].map((wanted) => ({
    title: `${title} (${wanted.name})`,
    values: Object.fromEntries(
      pcrs.filter(({ bank }) => bank === wanted).map(({ index, value }) => [nameOf(index), toHex(value)]),
    ),
  }));
}
