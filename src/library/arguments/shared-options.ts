// Checks for the options that functions in several modules share.
import type { CommonOptions } from "../../core/report.js";
import { targetNamed } from "../../formats/generations/targets.js";
import type { ManifestTrust } from "../../manifest/trust.js";
import type { VerifyOptions } from "../../manifest/verify.js";
import type { ValidateOptions } from "../../review/validate/options.js";
import type { TrustOptions } from "../../signing/trust/trust.js";
import type { ArgumentKind } from "./call.js";
import { file, key, path } from "./inputs.js";
import { profileDefinition } from "./profile-definition.js";
import {
  amount,
  date,
  flag,
  integer,
  listOf,
  neverNull,
  type OptionRows,
  oneOrListOf,
  optional,
  optionsOf,
  returning,
  text,
  textOr,
} from "./values.js";

/** A target. Empty text, as from an unset variable, means that none was given. */
export const target: ArgumentKind = (value, site) =>
  value === "" ? undefined : targetNamed(text(value, site) as string);

export const passphrase = textOr(returning(optional(text)));

export const common: OptionRows<CommonOptions> = {
  strict: flag,
  allowLoss: flag,
  maxSize: amount,
  outputs: listOf(path),
  profiles: listOf(textOr(profileDefinition)),
};

export const commonOptions = optionsOf<CommonOptions>(common);
export const validateOptions = optionsOf<ValidateOptions>({ ...common, target });

export const creation = { ...common, target, defaultTarget: target };

export const trust: OptionRows<TrustOptions> = {
  key: neverNull(key),
  passphrase,
  trustAnchors: neverNull(listOf(key)),
  storeNames: neverNull(listOf(text)),
  crls: neverNull(listOf(file)),
  crlPolicy: text,
  intermediates: listOf(file),
  timestampAnchors: listOf(key),
  signer: neverNull(oneOrListOf(text)),
  minSigners: neverNull(integer),
};

export const verification: OptionRows<VerifyOptions> = {
  ...common,
  ...trust,
  at: date,
  allowExpired: flag,
  alg: text,
  payload: neverNull(file),
};

export const manifestTrust: OptionRows<ManifestTrust> = {
  ...verification,
  signature: neverNull(file),
  requireVerified: flag,
};
