import type { Encoded } from "../../cbor/value.js";
import type { Parser } from "../../schema/schema.js";
import { fieldsOf, itemsOf } from "./flatten.js";
import { noSubject, type Statement, type TagName, type TextFields } from "./statement.js";

type ListField = { readonly schema: Parser<unknown> };

export function aboutTag(
  kind: string,
  tag: TagName | undefined,
  fields: TextFields,
  name?: string,
): Statement {
  return { kind, tag, subject: noSubject, name, fields, aboutTag: tag !== undefined };
}

export function itemOf({ schema: { shape } }: ListField): Parser<unknown> | undefined {
  return shape.kind === "list" ? shape.item : undefined;
}

export function entityStatements(
  entities: readonly unknown[] | Encoded | undefined,
  field: ListField,
  tag?: TagName,
): Statement[] {
  return itemsOf(entities).map((entity) => {
    const fields = fieldsOf(entity, itemOf(field));
    return aboutTag(
      tag ? "entity" : "corim-entity",
      tag,
      fields,
      (fields.name ?? fields["entity-name"])?.[0],
    );
  });
}
