// Checks for the options of the signing functions.
import type { SignCoswidOptions } from "../../release/sign/sign.js";
import type { SigningKeyOptions } from "../../release/sign/signing-key.js";
import { bytes, file, signingKey, template } from "./inputs.js";
import { common, passphrase } from "./shared-options.js";
import { flag, listOf, type OptionRows, returning, text, textOr } from "./values.js";

export const signingKeyRows: OptionRows<SigningKeyOptions> = {
  key: signingKey,
  passphrase,
  pkcs11Module: text,
  cert: file,
  kid: textOr(bytes),
  signer: returning(bytes),
  signature: file,
  prepare: flag,
};

export const coseSigning: OptionRows<SignCoswidOptions> = {
  ...common,
  ...signingKeyRows,
  meta: template,
  intermediates: listOf(file),
  alg: text,
  cwt: flag,
  detached: flag,
  hashEnvelope: flag,
};
