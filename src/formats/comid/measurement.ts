import type { Feature } from "../../schema/dialect.js";
import { defaulted, optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { record } from "../../schema/record.js";
import { checked, nonEmpty, usesWhen } from "../../schema/rules.js";
import { bool, bytes, int, nullable, sized, text, uint, versionText } from "../../schema/scalars.js";
import type { Infer } from "../../schema/schema.js";
import { either, titled } from "../../schema/shape.js";
import { textOf } from "../../schema/syntax/node.js";
import { alternative, typeChoice } from "../../schema/type-choice.js";
import { digests } from "../common/digest.js";
import { oid } from "../common/oid.js";
import { uuid } from "../common/uuid.js";
import { versionScheme } from "../common/version-scheme.js";
import { ipAddress, macAddress } from "./addresses.js";
import { cryptoKey } from "./crypto-key.js";
import { ueid } from "./environment.js";
import { orFromImage, orSignerId, orWholeFromImage, withImageValues } from "./image-values.js";
import { integrityRegisters } from "./integrity-registers.js";

const psaRefvalId = withImageValues(
  map({
    label: optional(1, text),
    version: optional(4, orFromImage("version", versionText)),
    "signer-id": required(
      5,
      orFromImage(
        "signer-id",
        sized(bytes, "32, 48 or 64", (size) => size === 32 || size === 48 || size === 64),
      ),
    ),
  }),
);

/** $measured-element-type-choice */
export const measuredElement = titled(
  "measurement key",
  "Which part of the environment is measured. The last two types are of older generations.",
  typeChoice({
    oid: alternative(111, oid),
    uuid: alternative(37, uuid),
    uint: alternative("integer", uint),
    string: alternative("text", text),
    "psa.refval-id": alternative(601, psaRefvalId),
    "cca.platform-config-id": alternative(602, text),
  }),
);

export const emptyVersion: Feature = { name: "empty version" };

export const version = titled(
  "version",
  "A version, and how to compare it.",
  orWholeFromImage(
    "version",
    {},
    map({
      value: required(
        0,
        orFromImage(
          "version",
          usesWhen(versionText, emptyVersion, (value) => value === ""),
        ),
      ),
      scheme: optional(1, versionScheme),
    }),
  ),
);

export const svn = titled(
  "security version",
  "A number that must be equal, or at least as high.",
  orWholeFromImage(
    "svn",
    { type: "exact-value" },
    typeChoice({
      "exact-value": alternative(552, orFromImage("svn", uint)),
      "min-value": alternative(553, orFromImage("svn", uint)),
      uint: alternative("integer", uint),
    }),
  ),
);

export const flags = titled(
  "flags",
  "Operational states. One that is left out is unknown.",
  nonEmpty(
    map(
      {
        "is-configured": optional(0, bool),
        "is-secure": optional(1, bool),
        "is-recovery": optional(2, bool),
        "is-debug": optional(3, bool),
        "is-replay-protected": optional(4, bool),
        "is-integrity-protected": optional(5, bool),
        "is-runtime-meas": optional(6, bool),
        "is-immutable": optional(7, bool),
        "is-tcb": optional(8, bool),
        "is-confidentiality-protected": optional(9, bool),
        "is-runtime-updatable": optional(10, bool),
      },
      { socket: "flags" },
    ),
  ),
);
export type Flags = Infer<typeof flags>;

export const maskedRawValue = checked(
  record({ value: required(0, bytes), mask: required(1, bytes) }),
  ({ value, mask }, context) => {
    if (value.length !== mask.length) {
      context.warning(
        "wrong-length",
        "the mask and the value differ in length, so nothing can match; make them equal",
      );
    }
  },
);

const rawValueTypes = typeChoice({
  bytes: alternative(560, bytes),
  masked: alternative(563, maskedRawValue),
});

/** cocli 1.0 prints a raw value as base64 alone. */
export const rawValue: typeof rawValueTypes = titled(
  "raw value",
  "Bytes to compare, whole or under a mask.",
  {
    ...rawValueTypes,
    shape: either(rawValueTypes, bytes),
    parse: (node, context) =>
      rawValueTypes.parse(textOf(node) === undefined ? node : { type: "bytes", value: node }, context),
  },
);

export const range = titled(
  "range",
  "An end that is left out is open.",
  checked(
    record({
      min: defaulted(0, nullable(int), () => null),
      max: defaulted(1, nullable(int), () => null),
    }),
    ({ min, max }, context) => {
      if (min !== null && max !== null && min > max) {
        context.error("invalid-value", "min is above max; swap or correct them");
      }
    },
  ),
);

export const intRange = typeChoice({
  rawIntInteger: alternative("integer", int),
  rawIntRange: alternative(564, range),
});

const psaCertNum = checked(text, (value, context) => {
  if (!/^\d{13} - \d{5}$/.test(value)) {
    context.error("invalid-value", 'write it as 13 digits, " - " and 5 digits');
  }
});

/** measurement-values-map */
export const measurementValues = titled(
  "measurement values",
  "What is expected. It needs at least one key.",
  checked(
    nonEmpty(
      map(
        {
          version: optional(0, version),
          svn: optional(1, svn),
          digests: optional(2, digests),
          flags: optional(3, flags, { omitEmpty: true }),
          "raw-value": optional(4, rawValue),
          "raw-value-mask": optional(5, bytes, { about: "The older way to mask raw-value." }),
          "mac-addr": optional(6, macAddress),
          "ip-addr": optional(7, ipAddress),
          "serial-number": optional(8, text),
          ueid: optional(9, ueid),
          uuid: optional(10, uuid),
          name: optional(11, text),
          cryptokeys: optional(13, list(orSignerId(cryptoKey))),
          "integrity-registers": optional(14, integrityRegisters),
          "int-range": optional(15, intRange),
          "psa-cert-num": optional(100, psaCertNum, {
            about: 'A PSA certificate number: 13 digits, " - " and 5 digits.',
          }),
        },
        { socket: "measurement-values" },
      ),
    ),
    (values, context) => {
      if (values["raw-value-mask"] && !values["raw-value"]) {
        context.error("mask-without-value", 'a mask needs a value; add "raw-value"', "raw-value-mask");
      }
      if (values.version?.value === "") context.remark("the version is empty; leave it out", "version");
    },
  ),
);

export const CCA_CONFIG = "cca.platform-config";

/** measurement-map */
export const measurement = titled(
  "measurement",
  "One measured thing.",
  checked(
    map({
      key: optional(0, measuredElement),
      value: required(1, measurementValues),
      "authorized-by": optional(2, list(cryptoKey), { about: "Who must have stated the value." }),
    }),
    ({ key, value }, context) => {
      if (!value["raw-value-mask"] || !value["raw-value"] || !context.mayRecommend(rawValue.types.masked))
        return;
      // Veraison takes the configuration of a CCA platform in this form only.
      if (key && "value" in key && key.value === CCA_CONFIG) return;
      context.remark('the draft has deprecated a mask beside its value; use a raw value of type "masked"', [
        "value",
        "raw-value-mask",
      ]);
    },
  ),
);
export type Measurement = Infer<typeof measurement>;
