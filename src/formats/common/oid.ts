import { formatOid, parseOid } from "../../core/oid.js";
import { checked } from "../../schema/rules.js";
import { spelledBytes } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";

export const oid: Schema<Uint8Array> = checked(
  spelledBytes("OID", "an OID such as 1.3.6.1.4.1.32473", parseOid, formatOid),
  (value, context) => {
    if (!formatOid(value)) {
      context.warning("deviation", "these bytes do not spell an OID; they are kept as they are");
    }
  },
);
