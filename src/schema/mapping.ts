import { nearest, suggestion } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import type { Context } from "./context.js";
import { type Field, type Member, type Members, type Model, named } from "./fields.js";
import { isEscaped, parseItem } from "./item.js";
import { addProfileField, type Values } from "./map-values.js";
import type { Parser } from "./schema.js";
import { isMapping } from "./syntax/node.js";
import { oddSpaceIn } from "./syntax/odd-spaces.js";

/** What a map has beyond its declared members. */
interface Hooks {
  /** The fields that profiles add. */
  further?(context: Context): readonly Field[];
  /** Takes a member that is given as `{cbor: …}`, or returns false. */
  escaped?(member: Member, notation: unknown, values: Values, context: Context): boolean;
}

/** Takes named members from a mapping in a template. Maps, records and settings share it. */
export function mappingParser(members: readonly Member[], hooks: Hooks = {}): Parser<Values> {
  const byName = new Map(members.map((member) => [member.name, member]));
  const needed = members.filter((member) => member.always);
  return {
    shape: { kind: "mapping", members },
    parse(node, context) {
      if (!isMapping(node)) {
        return context.wrongType(
          node,
          `a mapping with ${[...byName.keys()].slice(0, 4).join(", ")}${byName.size > 4 ? ", …" : ""}`,
        );
      }
      const values: Values = {};
      let misspelt = false;
      for (const name in node) {
        const declared = byName.get(name) ?? otherSpelling(name, members, context);
        const added = declared ? undefined : hooks.further?.(context).find((field) => field.name === name);
        const member = declared ?? added;
        const item = node[name];
        if (member === undefined) {
          // Editors read "$schema"; it is not content.
          if (name === "$schema" && context.path.length === 0) continue;
          const further = (hooks.further?.(context) ?? []).map((field) => field.name);
          const names = nearest(name, further, 2) ? further : [];
          const space = oddSpaceIn(name);
          const fix = space
            ? `it has ${space.name} in it, so type a plain space there, or none`
            : suggestion(name, [...byName.keys(), ...names]);
          context.reject("unknown-key", `unknown key ${quote(name)}; ${fix}`, name);
          misspelt = true;
        } else if (values[member.name] !== undefined) {
          context.reject("duplicate-key", `"${member.name}" is given twice, under two names; keep one`, name);
        } else if (item === undefined) {
          values[member.name] = context.reject(
            "empty",
            "this has no value; give one, or remove the key",
            name,
          );
        } else if (item !== null && !(member.omitEmpty && isEmpty(item))) {
          if (added) addProfileField(values, added);
          if (isEscaped(item) && hooks.escaped?.(member, item.cbor, values, context)) continue;
          values[member.name] = parseItem(member.schema, name, item, context);
        }
      }
      for (let index = 0; index < needed.length; index++) {
        const member = needed[index] as Member;
        if (values[member.name] !== undefined) continue;
        if (member.fallback) values[member.name] = member.fallback();
        else if (!misspelt) {
          const reject = (): never => context.reject("missing-key", `"${member.name}" is missing; add it`);
          // The template of a faulty document has null for a member that the document lacks.
          if (node[member.name] === null) context.readingEscaped(reject);
          else reject();
        }
      }
      return values;
    },
  };
}

function isEmpty(node: unknown): boolean {
  return (Array.isArray(node) || isMapping(node)) && Object.values(node).every((item) => item === null);
}

function otherSpelling(name: string, members: readonly Member[], context: Context): Member | undefined {
  const alias = members.find((member) => member.aliases?.includes(name));
  if (alias) return alias;
  const form = context.forms.find(({ spelling, of }) => spelling === name && members.includes(of));
  if (form) return { ...form.of, schema: form.schema, omitEmpty: false };
  const folded = members.find((member) => member.name === name.toLowerCase());
  if (!folded || !context.dialect?.tolerates("key-case", name)) return undefined;
  context.warning("key-case", `read as "${folded.name}"; write it in lower case`, name);
  return folded;
}

/** A mapping that is never encoded: a release file, or the options of `{file: …}`. */
export function settings<M extends Members>(members: M): Parser<Model<M>> {
  return mappingParser(Object.values(named(members))) as Parser<Model<M>>;
}
