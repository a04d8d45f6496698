import { publicKey } from "../../signing/key-files.js";
import { command } from "../command.js";
import { keyFormatOf } from "../key-format.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    key: {
      short: "k",
      value: "FILE",
      required: true,
      describe: "a key or a certificate, as JWK, PEM or DER",
    },
    output: {
      short: "o",
      value: "FILE",
      describe: "the file to write: a JWK, unless it ends in .pem or .der; printed by default",
    },
  },
  example: "-k keys/signer.jwk -o signer.pub.pem",
  async run({ key, output: file = "-" }, terminal) {
    const { bytes } = await publicKey(key, { format: keyFormatOf(file) });
    if (file === "-") {
      const jwk: unknown = JSON.parse(Buffer.from(bytes).toString());
      terminal.printJson(jwk);
      terminal.result({ file: key, jwk });
      return;
    }
    terminal.save({ file, bytes });
    terminal.say(`>> created ${quoted(file)} from ${quoted(key)}`);
    terminal.result({ file: key, output: file });
  },
});
