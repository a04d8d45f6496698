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
  /** Characters of diagnostic notation in a file of its own. Notation is written by people. */
  notation: MiB,
  /** For each MiB of notation: different literals that need the slow compiler, such as floats. Then the length of one. */
  rareLiterals: 10_000,
  rareLiteral: 4096,
  /** For each MiB of YAML: its `,`, `-`, `?` and `:` marks and its brackets. Then its values once aliases are expanded. */
  yamlMarks: 400_000,
  yamlValues: 2_000_000,
  /** A damaged file can give a finding for every two bytes. Past this many, only the first of each kind is listed. */
  findings: 10_000,
  /** For each MiB of a file. No valid tag is smaller than 16 bytes, so only a compressed file can be valid and have more. */
  tags: 65_536,
  /** For each MiB of a compressed file: the bytes that it unpacks to, and the CBOR items in those. */
  unpacked: 12 * MiB,
  items: 1_000_000,
  /** For each MiB of a manifest that is listed in rows: the entries of its lists, and the characters that rows repeat. */
  entries: 175_000,
  repeated: 32 * MiB,
  /** For each MiB of a manifest that is turned into a template. */
  printedEntries: 350_000,
  /** Characters in the name of an XML namespace. Then, for each MiB of a file, in those of all that it is used on. */
  namespace: 1024,
  namespaces: 16 * MiB,
  /** For each MiB of a release's files: the characters that its variables are replaced with. */
  substituted: 12 * MiB,
  /** In one list of patterns to exclude. */
  patterns: 10_000,
  /** Text up to this length cannot fill the heap, so it is parsed with no look ahead. */
  small: 64 * 1024,
} as const;

export const tooDeep: string = `nested deeper than the limit of ${limits.depth} levels; flatten the structure`;
