import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { parseTime, timeForms } from "../../core/time.js";
import { verifyCorim } from "../../signing/verify.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    file: { short: "f", value: "FILE", required: true, describe: "the signed CoRIM" },
    key: {
      short: "k",
      value: "FILE",
      describe: "the signer's key, as JWK, PEM or DER; of a certificate, only the key counts",
    },
    "trust-anchors": {
      value: "FILE",
      repeatable: true,
      describe: "CA certificates, to which the signer's must lead",
    },
    at: { value: "TEXT", describe: "the time at which dates are judged; now by default" },
    "allow-expired": { describe: "accept a CoRIM or signature that has expired, with a warning" },
  },
  example: "-f signed-gizmo.cbor --trust-anchors ca.crt",
  async run({ file, key, "trust-anchors": trustAnchors, at, "allow-expired": allowExpired }, terminal) {
    const options = {
      ...terminal.options,
      key,
      trustAnchors,
      allowExpired,
      at: at === undefined ? undefined : dateOf(at),
    };
    const { payload, ...verified } = await terminal.take(verifyCorim(file, options));
    terminal.say(`>> ${quoted(file)} verified`);
    terminal.result({ file, ...verified });
  },
});

function dateOf(text: string): Date {
  const seconds = parseTime(text);
  if (seconds === undefined) throw failure("usage", `--at ${quote(text)} is not a time; ${timeForms}`);
  return new Date(seconds * 1000);
}
