import type { Field } from "./fields.js";

/** The maps to which a profile can add fields: the CDDL's `$$…-extension`. */
export const sockets = ["corim", "comid", "entity", "triples", "measurement-values", "flags"] as const;
export type Socket = (typeof sockets)[number];

export type SocketFields = Partial<Record<Socket, readonly Field[]>>;

/** The fields that profiles add, as one document sees them. */
export interface Vocabulary {
  /** Those of the document's own profile. A value under such a key must fit. */
  readonly own: SocketFields;
  /** Those of every profile. A template may use any by name. */
  readonly all: SocketFields;
  /** Whether the document names no profile, so that a value is shown under any name that it fits. */
  readonly guess: boolean;
}
