import { withoutSecrets } from "../../core/private-key.js";
import { publicKey } from "../../release/sign/key-files.js";
import { command } from "../command.js";
import { keyFormatOf } from "../key-format.js";
import { passphraseFlag, passphraseOf } from "../passphrase.js";
import { pkcs11ModuleFlag } from "../signer-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    key: {
      short: "k",
      value: "FILE",
      required: true,
      describe: "a key or a certificate, as JWK, PEM or DER; env:NAME; or a pkcs11: URI",
    },
    output: {
      short: "o",
      value: "FILE",
      describe: "the file to write: a JWK, unless it ends in .pem or .der; printed by default",
    },
    ...passphraseFlag,
    ...pkcs11ModuleFlag,
  },
  example: "-k keys/signer.jwk -o signer.pub.pem",
  async run(values, terminal) {
    const { key, output: file = "-" } = values;
    const shown = withoutSecrets(key);
    const { bytes } = await publicKey(key, {
      format: keyFormatOf(file),
      passphrase: passphraseOf(values),
      pkcs11Module: values["pkcs11-module"],
    });
    if (file === "-") {
      const jwk: unknown = JSON.parse(Buffer.from(bytes).toString());
      terminal.printJson(jwk);
      terminal.result({ file: shown, jwk });
      return;
    }
    terminal.save({ file, bytes });
    terminal.say(`>> created ${quoted(file)} from ${quoted(shown)}`);
    terminal.result({ file: shown, output: file });
  },
});
