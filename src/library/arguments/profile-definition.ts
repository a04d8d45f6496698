import { limits } from "../../core/limits.js";
import type { ProfileDefinition } from "../../formats/profiles/custom.js";
import { type ArgumentKind, isRecord, refuse } from "./call.js";
import { callback, dictionaryOf, flag, integer, objectOf, required, text } from "./values.js";

const fieldType: ArgumentKind = (value, site) => {
  if (site.path.length > limits.depth)
    refuse({ ...site, path: site.path.slice(0, 4) }, "this type contains itself");
  if (!isRecord(value)) return text(value, site);
  return objectOf<object>("list" in value ? { list: required(fieldType) } : { map: required(fields) })(
    value,
    site,
  );
};

const fields: ArgumentKind = dictionaryOf(
  objectOf({ key: required(integer), type: required(fieldType), required: flag }),
);

const parts = objectOf<ProfileDefinition>({
  id: required(text),
  name: text,
  fields: dictionaryOf(fields),
  checkComid: callback,
});

/** Checks the shape of a profile's definition. The registry later checks that its id, keys and types can be used. */
export const profileDefinition: ArgumentKind = (value, site) => {
  const checked = parts(value, site) as ProfileDefinition;
  // The rules may be a method that uses `this`.
  return { ...checked, checkComid: checked.checkComid?.bind(value) };
};
