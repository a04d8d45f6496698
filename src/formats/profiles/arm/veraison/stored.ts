import { toHex } from "../../../../core/bytes.js";
import type { Environment } from "../../../comid/environment.js";
import type { Measurement } from "../../../comid/measurement.js";
import { ofType } from "../../../common/of-type.js";

// What Veraison's schemes for Arm's profiles take from a triple and store.

/** The implementation id in hex, from the class id of either year. */
export function implementationOf({ class: owner }: Environment): string {
  return toHex(ofType(owner?.id, "psa.impl-id") ?? ofType(owner?.id, "bytes") ?? new Uint8Array());
}

/** The implementation id and the instance id, under which a server keeps a device's key. */
export function deviceOf(environment: Environment): string {
  return `${implementationOf(environment)} ${toHex(ofType(environment.instance, "ueid") ?? new Uint8Array())}`;
}

/** What a server keeps of a software component. Bytes are in hex, and what is not stated is empty. */
export interface StoredComponent {
  readonly label: string;
  readonly version: string;
  readonly digest: string;
  readonly signerId: string;
}

export function componentOf({ key, value }: Measurement): StoredComponent {
  const id = ofType(key, "psa.refval-id");
  return {
    label: (id ? id.label : value.name) ?? "",
    version: (id ? id.version : value.version?.value) ?? "",
    digest: toHex(value.digests?.[0]?.value ?? new Uint8Array()),
    signerId: toHex(id?.["signer-id"] ?? ofType(value.cryptokeys?.[0], "bytes") ?? new Uint8Array()),
  };
}
