import { failure } from "../../core/findings.js";
import { generateKey } from "../../release/sign/key-files.js";
import { algorithmNamed, signatureAlgorithms } from "../../signing/keys/algorithms.js";
import { command } from "../command.js";
import { keyFormatOf } from "../key-format.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    output: {
      short: "o",
      value: "FILE",
      required: true,
      describe: "the file to make: a JWK, unless it ends in .pem or .der",
    },
    alg: { value: "TEXT", choices: signatureAlgorithms, describe: "the algorithm; ES256 by default" },
  },
  example: "-o keys/signer.jwk --alg ES384",
  async run({ output: file, alg: name = "ES256" }, terminal) {
    if (file === "-") throw failure("usage", "a private key is never printed; name a file with --output");
    const [alg, format] = [algorithmNamed(name).name, keyFormatOf(file)];
    terminal.save({ file, ...(await generateKey({ alg, format })) }, { secret: true, durable: true });
    terminal.say(`>> created ${quoted(file)}, a private key for ${alg}`);
    if (alg === "Ed25519" || alg === "Ed448") {
      terminal.remark(`This key signs as EdDSA, unless you sign with --alg ${alg}.`);
    } else if (format !== "jwk" && /^(?:PS384|PS512|ESP\d+)$/.test(alg)) {
      terminal.remark(`Only a JWK records its algorithm, so sign with --alg ${alg}.`);
    }
    terminal.result({ output: file, algorithm: alg });
  },
});
