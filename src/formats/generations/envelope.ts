import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import type { Form } from "../../schema/dialect.js";
import { CORIM_TAG, corim } from "../corim/corim.js";
import type { Document } from "../document.js";
import { valuesByKey } from "../kinds.js";
import { olderFormOfProfile, profileList, tagsInBytes } from "./corim-forms.js";
import { earlyTagForms } from "./early-corim-forms.js";
import { generationOf } from "./generations.js";
import { type Target, targets } from "./targets.js";

/** How a CoRIM's outer map, tags and profile are encoded, in words. A part that the CoRIM lacks is missing. */
export interface EnvelopeForm {
  readonly map: string;
  readonly tags?: string;
  readonly profile?: string;
}

const mapForm = (tagged: boolean): string => (tagged ? `a map with tag ${CORIM_TAG}` : "a bare map");
const tagsForm = (inBytes: boolean): string => `tags as ${inBytes ? "<<506(…)>>" : "506(<<…>>)"}`;
const profileForm = (form: Form | undefined): string => form?.name ?? "a profile with a tag";

export function envelopeFormOf({ reader, tagged }: Document): EnvelopeForm {
  const values = valuesByKey(reader);
  const [tags, profile] = [values.get(corim.fields.tags.key), values.get(corim.fields.profile.key)];
  const items = tags?.major === Major.array ? tags.children() : [];
  const nestings = new Set(items.map(({ major }) => tagsForm(major === Major.bytes)));
  const early = tags && earlyTagForms.findLast(({ recognise }) => recognise?.(tags.fork()));
  return {
    map: mapForm(tagged),
    tags: early?.name ?? ([...nestings].join(" and ") || undefined),
    profile: profile && describeProfile(profile),
  };
}

function describeProfile(item: CborReader): string {
  const form = olderFormOfProfile(item);
  const tagged = form === profileList && item.children().some(({ tag }) => tag !== undefined);
  return profileForm(form) + (tagged ? " with tags" : "");
}

function formOfTarget(target: Target): Required<EnvelopeForm> {
  const { tagged, forms } = generationOf(target);
  return {
    map: mapForm(tagged),
    tags: tagsForm(forms.get(corim.fields.tags) === tagsInBytes),
    profile: profileForm(forms.get(corim.fields.profile)),
  };
}

/** What a target writes differently, as pairs of before and after. */
export function changesFor(form: EnvelopeForm, target: Target): [string, string][] {
  const wanted = formOfTarget(target);
  return (["map", "tags", "profile"] as const).flatMap((part) =>
    form[part] === undefined || form[part] === wanted[part]
      ? []
      : [[form[part], wanted[part]] as [string, string]],
  );
}

/** The targets that write this envelope. */
export function targetsOfEnvelope(form: EnvelopeForm): Target[] {
  return targets.filter((target) => changesFor(form, target).length === 0);
}

export function describeEnvelope(form: EnvelopeForm): string {
  return Object.values(form).filter(Boolean).join(", ");
}
