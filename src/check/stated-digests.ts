import type { ReadTag } from "../formats/tags.js";
import { type ExpectedDigest, expectedInHex } from "../manifest/files/expected-digest.js";
import type { FindHash } from "../manifest/files/other-hashes.js";
import type { Manifest } from "../manifest/manifest.js";
import type { Statement } from "../manifest/statements/statement.js";
import { statementsOf } from "../manifest/statements/statements.js";
import type { CheckedDigest } from "./checked-digest.js";
import { isLaunchValue } from "./launch-values.js";

export interface ComidDigest {
  /** The result. Its status starts as `not-found` or `not-checked`, and becomes `ok` when a file matches. */
  readonly checked: CheckedDigest;
  /** The digest to search for. Missing if it cannot be checked. */
  readonly expected?: ExpectedDigest;
  /** Whether it is the tag's fault that the digest cannot be checked. */
  readonly isUnusable?: boolean;
  /** A warning, if the digest is irregular or its algorithm is weak. */
  readonly doubt?: string;
}

/** The digests that the CoMIDs state, in their order. Those in conditions are about other environments, and left out. */
export function statedDigests(
  tags: readonly ReadTag[],
  profiles: Manifest["profiles"],
  findHash: FindHash,
): ComidDigest[] {
  return tags
    .flatMap(statementsOf)
    .flatMap((statement) =>
      Object.entries(statement.fields).flatMap(([field, values]) =>
        values.flatMap((value) => digestsIn(field, value, statement, profiles, findHash)),
      ),
    );
}

function digestsIn(
  field: string,
  value: string,
  statement: Statement,
  profiles: readonly string[],
  findHash: FindHash,
): ComidDigest[] {
  const { tag, subject, key, name } = statement;
  const about = { tagId: tag?.id, environment: subject.text, key, name };
  const unchecked = (algorithm: string, digest: string, reason: string, register?: string): ComidDigest => ({
    checked: { status: "not-checked", ...about, register, algorithm, digest, reason },
  });
  const [, register, bank] = /^integrity-registers\.(.*)\.([^.]+)$/s.exec(field) ?? [];
  if (bank !== undefined) return [unchecked(bank, value, "it is a register", register)];
  // Intel's profile has the launch values of an enclave or a TD in a field of its own.
  if (field === "mrtee")
    return [...value.matchAll(/(sha[\d-]+)[:=]([\da-f]+)/g)].map(([, algorithm = "", digest = ""]) =>
      unchecked(algorithm, digest, "it is a launch value"),
    );
  if (!field.startsWith("digests.")) return [];

  const algorithm = field.slice("digests.".length);
  if (isLaunchValue(statement, profiles))
    return [unchecked(algorithm, value, "it is a launch value or a register")];
  let doubt: string | undefined;
  const expected = expectedInHex(
    algorithm,
    value,
    (message) => {
      doubt ??= message;
    },
    findHash,
  );
  if (typeof expected === "string") return [{ ...unchecked(algorithm, value, expected), isUnusable: true }];
  return [{ checked: { status: "not-found", ...about, algorithm, digest: value }, expected, doubt }];
}
