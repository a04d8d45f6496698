import type { Comid } from "../comid/comid.js";
import type { Profile } from "../profiles/profile.js";
import type { Site } from "../profiles/site.js";

/** A way to rewrite the CoMIDs of one profile for another. */
export interface Migration {
  readonly from: Profile;
  readonly to: Profile;
  /** Changes a CoMID in place. It must have no faults. Parts that have the new form already are left alone. */
  apply(comid: Comid, site: Site): void;
}
