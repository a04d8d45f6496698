import { sameBytes } from "../../core/bytes.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import { ofType } from "../../formats/common/of-type.js";
import {
  amdSnp2024,
  amdSnp2025,
  fieldOf,
  isCopyOfReport,
  ofOneBoot,
} from "../../formats/profiles/amd-snp.js";
import { igvmPlatforms } from "../../formats/profiles/igvm.js";
import type { Measured, Profile } from "../../formats/profiles/profile.js";
import type { Stated } from "../claims.js";
import { maskedBytesOf } from "../raw-value.js";

// The profiles spell reference values for a guest in different ways. Here they are brought to the form of the claims.

export function isLaunchMeasurement({ key, values }: Measured): boolean {
  const hasKey = fieldOf({ key }) === "MEASUREMENT" || ofType(key, "string") === igvmPlatforms.snp.key;
  return hasKey && values.digests !== undefined;
}

export function restateForSnp(stated: Stated, profile: Profile | undefined): Stated {
  const { instance, ...wider } = stated.environment;
  const id = ofType(instance, "bytes");
  // Veraison looks a triple up by its launch measurement as the instance. That says nothing about the chip.
  const repeatsMeasurement = stated.measurements.some(
    ({ key, value: values }) =>
      id && isLaunchMeasurement({ key, values }) && values.digests?.some(({ value }) => sameBytes(value, id)),
  );
  const environment = repeatsMeasurement && wider.class ? wider : stated.environment;
  const { measurements } = stated;
  if (profile === amdSnp2025) return { environment, measurements: measurements.map(inBigEndian) };
  if (profile !== amdSnp2024 || !isCopyOfReport(stated)) return { environment, measurements };
  return {
    environment,
    measurements: measurements.filter((one) => !ofOneBoot.has(fieldOf(one))).map(withMinimumTcb),
  };
}

function withMinimumTcb(measurement: Measurement): Measurement {
  const value =
    fieldOf(measurement) === "REPORTED_TCB" ? ofType(measurement.value.svn, "exact-value") : undefined;
  if (value === undefined) return measurement;
  return { ...measurement, value: { ...measurement.value, svn: { type: "min-value", value } } };
}

/** The profile of 2025 has the two bit fields as they are in the report, and that of 2024 as big-endian numbers. */
function inBigEndian(measurement: Measurement): Measurement {
  const field = fieldOf(measurement);
  const bits = (field === "POLICY" || field === "PLATFORM_INFO") && maskedBytesOf(measurement.value);
  if (!bits) return measurement;
  const { "raw-value-mask": _, ...values } = measurement.value;
  const [value, mask] = [bits.bytes.toReversed(), bits.mask.toReversed()];
  const isWhole = mask.every((octet) => octet === 0xff);
  return {
    ...measurement,
    value: {
      ...values,
      "raw-value": isWhole ? { type: "bytes", value } : { type: "masked", value: { value, mask } },
    },
  };
}
