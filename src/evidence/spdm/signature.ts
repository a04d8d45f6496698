import { sameBytes, toHex } from "../../core/bytes.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import type { Objection } from "../../signing/x509/certificate-rules.js";
import { describeCertificate, leafFirst, readCertificates } from "../../signing/x509/certificates.js";
import { unlessMalformed } from "../../signing/x509/der-item.js";
import { authenticateAttester } from "../attester.js";
import { devicePurpose } from "../dice/purpose.js";
import { tcbInfosOf } from "../dice/tcb-info.js";
import { ecdsaHolds } from "../ecdsa.js";
import type { AttesterTrust, Authenticity } from "../format.js";
import { classOf } from "./claims.js";
import type { DeviceReport, SpdmReports } from "./reports.js";

/** Each device has its own key. The evidence is verified only if the report of every device is. */
export async function authenticateReports(
  { devices }: SpdmReports,
  trust: AttesterTrust,
): Promise<Authenticity> {
  const results: Authenticity[] = [];
  for (const [index, device] of devices.entries())
    results.push(
      await authenticate(device, devices.length > 1 ? `the report of device ${index}` : "the report", trust),
    );
  warnOfRepeats(results, trust);
  const paths = results.map(({ path }) => path);
  const least =
    results.find(({ signature }) => signature === "invalid") ??
    results.find(({ signature }) => signature !== "verified");
  if (least) return { ...least, paths };
  const [first, ...others] = results as [Authenticity, ...Authenticity[]];
  // Only a key that stands behind every device stands behind all the values.
  const authority = first.authority.filter((key) =>
    others.every((other) => other.authority.some((own) => JSON.stringify(own) === JSON.stringify(key))),
  );
  const notChecked = [...new Set(results.flatMap((result) => result.notChecked))];
  return { ...first, paths, authority, notChecked };
}

/** Warns if one key signed two reports, since one good device could then be answering for the others. */
function warnOfRepeats(results: readonly Authenticity[], { file, report }: AttesterTrust): void {
  const signers = results.map(({ authority: [key] }) => key && JSON.stringify(key));
  const repeat = signers.findIndex((key, index) => key !== undefined && signers.indexOf(key) < index);
  if (repeat < 0) return;
  const message = `one key signed the reports of devices ${signers.indexOf(signers[repeat])} and ${repeat}, so they are the same device; collect a report from each`;
  report.warning("evidence-binding", message, { file });
}

function authenticate(device: DeviceReport, noun: string, trust: AttesterTrust): Promise<Authenticity> {
  const { signed, signature, certificates } = device;
  return authenticateAttester(
    {
      noun,
      environments: [classOf(device)],
      chain: certificates && leafFirst(readCertificates(certificates)),
      purpose: devicePurpose,
      signs: (key) => ecdsaHolds("P-384", signed, signature, key),
      judge: ([signer]) => (signer ? fwidObjections(device, signer, noun) : []),
      needs: certificates
        ? "give the vendor's root with --attester-anchors"
        : "give the device's chain with --attester-certs, and the vendor's root with --attester-anchors",
    },
    trust,
  );
}

/** The boot ROM certifies the key together with the firmware that holds it. Older reports do not name that firmware. */
function fwidObjections({ nvidia }: DeviceReport, signer: Certificate, noun: string): Objection[] {
  if (!nvidia?.fwid) return [];
  const certified = unlessMalformed(() => tcbInfosOf(signer))?.[0]?.fwids[0]?.value;
  if (certified && sameBytes(certified, nvidia.fwid)) return [];
  const message = `${noun} has the FWID ${toHex(nvidia.fwid)}, but ${describeCertificate(signer)} has ${certified ? toHex(certified) : "none"}; get both from the device again`;
  return [{ code: "evidence-binding", message }];
}
