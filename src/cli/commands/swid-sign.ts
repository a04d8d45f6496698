import { dirname, isAbsolute, relative, sep } from "node:path";
import { isStream } from "../../node/destination.js";
import {
  canonicalizations,
  type SignSwidOptions,
  signSwid,
  swidSignatureFormats,
} from "../../release/sign/sign-swid.js";
import { swidAlgorithmNamed, swidAlgorithms } from "../../signing/swid/algorithms.js";
import { command } from "../command.js";
import { withPrefix } from "../file-lists.js";
import { keyFlags, keyOptions, preparedLine } from "../signer-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    file: { short: "f", value: "FILE", required: true, embedded: true, describe: "the SWID tag, in XML" },
    format: {
      value: "TEXT",
      choices: swidSignatureFormats,
      describe: "the kind of signature; enveloped by default",
    },
    ...keyFlags,
    cert: {
      ...keyFlags.cert,
      describe: "the key's certificate, to be carried in the signature; cms needs it",
    },
    kid: { ...keyFlags.kid, describe: "the KeyName of an XML signature; the JWK's own id by default" },
    alg: {
      value: "TEXT",
      choices: swidAlgorithms,
      describe: "the algorithm; by default RS256, or that of the curve",
    },
    c14n: {
      value: "TEXT",
      choices: canonicalizations,
      describe: "the canonical form of an XML signature; 1.0 by default",
    },
    output: {
      short: "o",
      value: "FILE",
      describe: "the file to write; by default signed-NAME if enveloped, else NAME.sig",
    },
  },
  example: "-f gizmo.swidtag --key signer.key --cert signer.crt",
  async run(values, terminal) {
    const { file, prepare, format = "enveloped", alg, c14n } = values;
    const enveloped = format === "enveloped";
    const usual = enveloped ? withPrefix("signed-", file) : `${file}.sig`;
    const output = prepare ?? values.output ?? (isStream(file) ? "-" : usual);
    const { bytes, algorithm } = await terminal.take(
      signSwid(file, {
        ...terminal.options,
        ...keyOptions(values),
        format: format as SignSwidOptions["format"],
        c14n: c14n as SignSwidOptions["c14n"],
        alg: alg === undefined ? undefined : swidAlgorithmNamed(alg).name,
        reference: pathDown(values.output ?? usual, file),
        outputs: [output],
      }),
    );
    terminal.save({ file: output, bytes });
    const saved = `>> ${quoted(file)} signed and ${enveloped ? "" : "the signature "}saved to ${quoted(output)}`;
    terminal.say(prepare ? preparedLine(output, algorithm) : saved);
    terminal.result({ file, output, format, algorithm });
  },
});

/**
 * The tag's path from the signature's folder, if the tag is inside that. Any other path would work only on this
 * machine.
 */
function pathDown(signature: string, tag: string): string | undefined {
  const path = relative(dirname(signature), tag);
  const parts = path.split(sep);
  return isStream(tag) || parts[0] === ".." || isAbsolute(path) ? undefined : parts.join("/");
}
