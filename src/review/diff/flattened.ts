import type { ReadTag } from "../../formats/tags.js";
import type { Manifest } from "../../manifest/manifest.js";
import { noSubject, type Statement } from "../../manifest/statements/statement.js";
import { statementsOf, walkStatements } from "../../manifest/statements/statements.js";
import { withClearBits } from "./entries.js";
import { envelopeStatements } from "./envelope.js";
import { inNewerForm, migrationsToMeet } from "./newer-form.js";
import { bothSides, type Sides } from "./sides.js";

/** A manifest whose tags have been turned into statements. */
export interface Flattened {
  /** Its tags have no models, so that one large manifest's can be freed before the other is read. */
  readonly manifest: Manifest;
  /** For each tag. */
  readonly statements: readonly (readonly Statement[])[];
}

export function flattened(manifest: Manifest): Flattened {
  return {
    manifest: { ...manifest, tags: manifest.tags.map((tag) => ({ ...tag, model: undefined })) },
    statements: manifest.tags.map(leanStatementsOf),
  };
}

/** An environment is compared by its text alone. Its fields are dropped, since there may be one for each measurement. */
function leanStatementsOf(tag: ReadTag): Statement[] {
  if (tag.kind !== "comid") return statementsOf(tag);
  const content: Statement[] = [];
  let subject = noSubject;
  const aboutTag = walkStatements(tag, (statement) => {
    const { text } = statement.subject;
    if (text !== subject.text) subject = { text, fields: noSubject.fields };
    content.push({ ...statement, subject });
  });
  return aboutTag.concat(content);
}

/** All the statements of each manifest, in a form that can be compared with the other's. */
export function statementsOfBoth(sides: Sides<Flattened>): Sides<Statement[]> {
  return bothSides(sides, ({ manifest, statements }, side) => {
    const other = sides[side ? 0 : 1];
    const needed = migrationsToMeet(statements, other.statements);
    const all = envelopeStatements(manifest, other.manifest);
    for (const [index, tag] of manifest.tags.entries()) {
      const newer = needed.length > 0 ? inNewerForm(tag, needed) : undefined;
      for (const statement of newer ? statementsOf(newer) : (statements[index] ?? []))
        all.push(withClearBits(statement));
    }
    return all;
  });
}
