// The rows of the options that functions of several topics take.
import type { CommonOptions } from "../../core/report.js";
import { targetNamed } from "../../formats/generations/targets.js";
import type { ManifestTrust } from "../../manifest/trust.js";
import type { VerifyOptions } from "../../manifest/verify.js";
import type { ValidateOptions } from "../../review/display/read-tag.js";
import type { TrustOptions } from "../../signing/trust/trust.js";
import type { Kind } from "./call.js";
import { file, key, path } from "./inputs.js";
import { profileDefinition } from "./profile-definition.js";
import {
  amount,
  date,
  flag,
  integer,
  listOf,
  neverNull,
  oneOrListOf,
  optional,
  optionsOf,
  type Rows,
  returning,
  text,
  textOr,
} from "./values.js";

/** Empty text, as from a variable that is not set, names none. */
export const target: Kind = (value, site) =>
  value === "" ? undefined : targetNamed(text(value, site) as string);

export const passphrase = textOr(returning(optional(text)));

export const common: Rows<CommonOptions> = {
  strict: flag,
  allowLoss: flag,
  maxSize: amount,
  outputs: listOf(path),
  profiles: listOf(textOr(profileDefinition)),
};

export const commonOptions = optionsOf<CommonOptions>(common);
export const validateOptions = optionsOf<ValidateOptions>({ ...common, target });

export const creation = { ...common, target, defaultTarget: target };

export const trust: Rows<TrustOptions> = {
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

export const verification: Rows<VerifyOptions> = {
  ...common,
  ...trust,
  at: date,
  allowExpired: flag,
  alg: text,
  payload: neverNull(file),
};

export const manifestTrust: Rows<ManifestTrust> = {
  ...verification,
  signature: neverNull(file),
  requireVerified: flag,
};
