import type { ProfileDefinition } from "../../core/profile-definition.js";
import { addProfile } from "./registry.js";

export type {
  ProfileDefinition,
  ProfileFields,
  ProfileFieldType,
  ProfileReporter,
} from "../../core/profile-definition.js";

/** Adds a profile to this process: its fields get names, and its rules are checked with the draft's. */
export function registerProfile(definition: ProfileDefinition): void {
  addProfile(definition);
}
