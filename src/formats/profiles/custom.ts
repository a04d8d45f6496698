import type { ProfileDefinition } from "../../core/profile-definition.js";
import { addProfile } from "./registry.js";

export type {
  ProfileDefinition,
  ProfileFields,
  ProfileFieldType,
  ProfileReporter,
} from "../../core/profile-definition.js";

/**
 * Registers a profile for the rest of this process. Templates can then use its fields by name, and its rules are
 * checked along with the draft's. The option `profiles` does the same for one call.
 */
export function registerProfile(definition: ProfileDefinition): void {
  addProfile(definition);
}
