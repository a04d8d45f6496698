import type { ProfileDefinition } from "../formats/profiles/custom.js";
import * as custom from "../formats/profiles/custom.js";
import { callNow } from "./arguments/call.js";
import { profileDefinition } from "./arguments/profile-definition.js";

/**
 * Registers a profile for the rest of this process. Templates can then use its fields by name, and its rules are
 * checked along with the draft's. The option `profiles` does the same for one call.
 *
 * @example
 * ```ts
 * import { registerProfile } from "corimkit";
 *
 * registerProfile({
 *   id: "tag:example.com,2026:gizmo",
 *   fields: { "measurement-values": { "fuse-count": { key: -100, type: "uint" } } },
 * });
 * ```
 */
export function registerProfile(definition: ProfileDefinition): void {
  callNow(custom.registerProfile, { definition }, [profileDefinition]);
}
