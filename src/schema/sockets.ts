/** The maps to which a profile can add fields: the CDDL's `$$…-extension`. */
export const sockets = ["corim", "comid", "entity", "triples", "measurement-values", "flags"] as const;
export type Socket = (typeof sockets)[number];
