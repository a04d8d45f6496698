import { quote } from "../core/printable.js";
import type { VerifiedSignature, verifyCoswid } from "../manifest/verify.js";
import { type Command, command } from "./command.js";
import { type LabelledLine, quoted } from "./terminal.js";
import { trustFlags, trustOptions } from "./trust-flags.js";

export function verifyCommand(name: string, verify: typeof verifyCoswid, example: string): Command {
  return command({
    flags: {
      file: { short: "f", value: "FILE", required: true, describe: `the signed ${name}` },
      ...trustFlags,
    },
    example,
    async run(values, terminal) {
      const { file } = values;
      const { payload, ...verified } = await terminal.take(
        verify(file, { ...terminal.options, ...trustOptions(values) }),
      );
      terminal.say(`>> ${quoted(file)} verified`);
      terminal.table(summary(verified));
      terminal.result({ file, ...verified });
    },
  });
}

function summary(verified: Omit<VerifiedSignature, "payload">): LabelledLine[] {
  const {
    signedBy,
    algorithm,
    signerName,
    anchor,
    timestamp,
    validUntil = "no end is set",
    notChecked,
    signers,
  } = verified;
  const each = signers.map(
    ({ signedBy: by }, index): LabelledLine => [
      `Signer ${index + 1}`,
      by ? `verified, ${by}` : "not verified; see the warning",
    ],
  );
  return [
    ["Signed by", `${signedBy}, with ${algorithm}`],
    ["Header name", signerName && quote(signerName)],
    ["Anchor", anchor],
    ["Stamped", timestamp && `${timestamp.time}, by ${timestamp.authority}`],
    ["Valid until", validUntil],
    ...(signers.length > 1 ? each : []),
    ...notChecked.map((what): LabelledLine => ["Not checked", what]),
  ];
}
