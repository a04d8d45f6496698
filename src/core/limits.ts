const MiB = 1024 * 1024;

export const limits = {
  /** Bytes in a manifest or template, unless the user raises it. */
  size: 256 * MiB,
  /** Levels of CBOR, JSON or YAML, counted through embedded items. */
  depth: 128,
  aliases: 100,
  chain: 16,
  /** Of one COSE_Sign message. */
  signers: 16,
  reply: MiB,
  timeoutSeconds: 30,
} as const;

export const tooDeep: string = `nested deeper than the limit of ${limits.depth} levels; flatten the structure`;
