const MiB = 1024 * 1024;

export const limits = {
  /** Bytes in a manifest or template, unless the user raises it. */
  size: 256 * MiB,
  /** Levels of CBOR, JSON, YAML or XML, counted through embedded items. */
  depth: 128,
  aliases: 100,
  chain: 16,
  /** Of one COSE_Sign message. */
  signers: 16,
  reply: MiB,
  timeoutSeconds: 30,
  /** Characters of diagnostic notation in a file of its own: the compiler is slow, and notation is written by people. */
  notation: MiB,
  /** Two bytes can make another. Past this many, only the first of each kind is listed. */
  findings: 10_000,
  /** Text up to this length cannot fill the heap, so it is parsed with no look ahead. */
  small: 64 * 1024,
} as const;

export const tooDeep: string = `nested deeper than the limit of ${limits.depth} levels; flatten the structure`;
