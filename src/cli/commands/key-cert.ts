import { failure } from "../../core/findings.js";
import { createCertificate, createCertificateRequest } from "../../release/sign/issue-certificate.js";
import { command } from "../command.js";
import { passphraseFlag, passphraseOf } from "../passphrase.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    key: { short: "k", value: "FILE", required: true, describe: "the key to certify, or env:NAME" },
    subject: {
      value: "TEXT",
      required: true,
      describe: 'its name, as "CN=Gizmo, O=ACME" or a common name alone',
    },
    ca: { describe: "make a CA's certificate, and not a signer's" },
    "issuer-cert": {
      value: "FILE",
      describe: "the certificate of the CA that signs; self-signed by default",
    },
    "issuer-key": { value: "FILE", describe: "that CA's private key, or env:NAME" },
    request: { describe: "make a PKCS #10 request for a real CA instead" },
    days: {
      value: "NUMBER",
      describe: "how long it is valid; 3650 for a CA and 365 for a signer by default",
    },
    output: { short: "o", value: "FILE", required: true, describe: "the file to write, in PEM" },
    ...passphraseFlag,
  },
  example: '-k signer.jwk --subject "Gizmo releases" --issuer-cert ca.crt --issuer-key ca.jwk -o signer.crt',
  async run(values, terminal) {
    const {
      key,
      subject,
      ca,
      "issuer-cert": cert,
      "issuer-key": issuerKey,
      request,
      days,
      output: file,
    } = values;
    if ((cert === undefined) !== (issuerKey === undefined)) {
      throw failure("usage", "give both --issuer-cert and --issuer-key, or neither");
    }
    if (request && (cert || days)) {
      throw failure("usage", "a request has no issuer and no days; the CA chooses them");
    }
    const issuer = cert && issuerKey ? { cert, key: issuerKey } : undefined;
    const options = {
      key,
      subject,
      ca,
      issuer,
      days: days === undefined ? undefined : Number(days),
      passphrase: passphraseOf(values),
    };
    terminal.save({ file, ...(await (request ? createCertificateRequest : createCertificate)(options)) });
    terminal.say(`>> created ${quoted(file)} from ${quoted(key)}`);
    terminal.result({ file: key, output: file });
  },
});
