import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { ProfileDefinition, ProfileFields, ProfileFieldType } from "../../core/profile-definition.js";
import { type Field, type Fields, named, optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { bool, bytes, int, text, uint } from "../../schema/scalars.js";
import type { Json, Schema } from "../../schema/schema.js";
import { membersOf } from "../../schema/shape.js";
import { type Socket, sockets } from "../../schema/vocabulary.js";
import { comid } from "../comid/comid.js";
import { cryptoKey } from "../comid/crypto-key.js";
import { environment } from "../comid/environment.js";
import { flags, measurementValues } from "../comid/measurement.js";
import { triples } from "../comid/triples.js";
import { digest, isOneDigest } from "../common/digest.js";
import { entity } from "../common/entity.js";
import { oid } from "../common/oid.js";
import { time } from "../common/time.js";
import { uri } from "../common/uri.js";
import { uuid } from "../common/uuid.js";
import { corim } from "../corim/corim.js";
import { parseProfileId } from "../corim/profile.js";
import type { Profile } from "./profile.js";

const types: Record<string, Schema<unknown>> = {
  text,
  int,
  uint,
  bool,
  bytes,
  time,
  uri,
  uuid,
  oid,
  digest,
  key: cryptoKey,
  environment,
};

const extended: Record<Socket, Schema<unknown>> = {
  corim,
  comid,
  entity: entity("entity", int),
  triples,
  "measurement-values": measurementValues,
  flags,
};

/** Makes a profile from a caller's definition. */
export function defineProfile(definition: ProfileDefinition): Profile {
  if (typeof definition?.id !== "string") {
    throw failure("usage", 'a profile is defined by an object with an "id", which is a URI or an OID');
  }
  const { id, name = id, fields = {} } = definition;
  if (!parseProfileId(id)) throw failure("usage", `a profile's id is a URI or an OID, not ${quote(id)}`);
  if (definition.checkComid && typeof definition.checkComid !== "function") {
    throw failure("usage", `"checkComid" of the profile ${quote(id)} must be a function`);
  }
  const added = entriesOf(fields).map(([socket, declared]) => [
    socket,
    fieldsFor(socket as Socket, declared),
  ]);
  return {
    name,
    ids: [id],
    fields: Object.fromEntries(added),
    checkComid:
      definition.checkComid &&
      ((model, site) => {
        if (site.context.faults > 0) return;
        definition.checkComid?.(comid.print(model) as Record<string, Json>, {
          error: (message, path = []) => site.at(...path).error(message),
          warning: (message, path = []) => site.at(...path).warning(message),
        });
      }),
  };
}

function fieldsFor(socket: Socket, declared: ProfileFields): Field[] {
  if (!sockets.includes(socket)) {
    throw failure("usage", `a profile cannot extend ${quote(socket)}; use one of ${sockets.join(", ")}`);
  }
  const taken = membersOf(extended[socket].shape) as readonly Partial<Field>[];
  return Object.values(named(declare(declared, taken))).map((field) => ({ ...field, always: false }));
}

function declare(
  declared: ProfileFields,
  taken: readonly Partial<Field>[] = [{ name: "extensions" }],
): Fields {
  const fields: Fields = {};
  for (const [name, field] of entriesOf(declared)) {
    const { key, type, required: needed } = { ...field };
    const others: Partial<Field>[] = [...taken, ...Object.values(fields)];
    const reserved = name === "cbor" || name in fields;
    if (
      !Number.isSafeInteger(key) ||
      reserved ||
      others.some((other) => other.key === key || other.name === name)
    ) {
      throw failure(
        "usage",
        `the field ${quote(name)} needs a name and an integer key that its map does not use`,
      );
    }
    fields[name] = (needed ? required : optional)(key, schemaOf(type));
  }
  return fields;
}

function schemaOf(type: ProfileFieldType): Schema<unknown> {
  if (typeof type === "object" && type !== null) {
    return "list" in type
      ? list(schemaOf(type.list), type.list === "digest" ? isOneDigest : undefined)
      : map(declare(type.map));
  }
  if (Object.hasOwn(types, type)) return types[type] as Schema<unknown>;
  throw failure("usage", `unknown type ${quote(String(type))}; use one of ${Object.keys(types).join(", ")}`);
}

function entriesOf<T>(fields: Readonly<Partial<Record<string, T>>>): [string, T][] {
  if (typeof fields === "object" && fields !== null) return Object.entries(fields) as [string, T][];
  throw failure("usage", 'a profile gives its fields as an object, such as {name: {key: -1, type: "text"}}');
}
