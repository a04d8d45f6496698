import {
  SwidNotVerified,
  type SwidSignatureVerdict,
  type VerifiedSwid,
  verifySwid,
} from "../../manifest/verify-swid.js";
import { command } from "../command.js";
import { type LabelledLine, quoted } from "../terminal.js";
import { signerTrustFlags, signerTrustOptions } from "../trust-flags.js";

export default command({
  flags: {
    file: { short: "f", value: "FILE", required: true, describe: "the SWID tag, in XML" },
    signature: { value: "FILE", describe: "its signature, if that is a file of its own: XML, raw or CMS" },
    ...signerTrustFlags,
  },
  example: "-f signed-gizmo.swidtag --trust-anchors ca.crt",
  async run(values, terminal) {
    const { file, signature } = values;
    try {
      const verified = await terminal.take(
        verifySwid(file, { ...terminal.options, ...signerTrustOptions(values), signature }),
      );
      terminal.say(`>> ${quoted(file)} verified`);
      terminal.table(summary(verified));
      terminal.result({ file, ...verified });
    } catch (error) {
      if (!(error instanceof SwidNotVerified)) throw error;
      terminal.fail(error);
      terminal.table(eachOfSeveral(error.signatures));
      terminal.result({ file, signatures: error.signatures });
    }
  },
});

function summary(verified: VerifiedSwid): LabelledLine[] {
  const {
    tags,
    signedBy,
    algorithm,
    anchor,
    timestamp,
    validUntil = "no end is set",
    signatures,
    notChecked,
  } = verified;
  const signer: LabelledLine[] = [
    ["Signed by", `${signedBy}, with ${algorithm}`],
    ["Anchor", anchor],
    ["Stamped", timestamp && `${timestamp.time}, by ${timestamp.authority}`],
    ["Valid until", validUntil],
  ];
  const oneSigner = signatures.every((other) => !other.verified || other.signedBy === signedBy);
  return [
    ...tags.map(
      ({ id = "", name, version }, index): LabelledLine => [
        tags.length > 1 ? `Tag ${index + 1}` : "Tag",
        `${[name, version].filter(Boolean).join(" ")}, with the id ${quoted(id)}`,
      ],
    ),
    ...(oneSigner ? signer : []),
    ...eachOfSeveral(signatures),
    ...notChecked.map((what): LabelledLine => ["Not checked", what]),
  ];
}

function eachOfSeveral(signatures: readonly SwidSignatureVerdict[]): LabelledLine[] {
  return (signatures.length > 1 ? signatures : []).map(
    ({ line, signedBy, algorithm, tags, reason }, index) => {
      const verdict = signedBy
        ? `holds for tag ${tags.map((tag) => tag + 1).join(", ")}; by ${signedBy}, with ${algorithm}`
        : `fails: ${reason}`;
      return ["Signature", `${index + 1}${line ? `, at line ${line},` : ""} ${verdict}`];
    },
  );
}
