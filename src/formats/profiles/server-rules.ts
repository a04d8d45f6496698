import type { Place } from "../../core/findings.js";
import type { Step } from "../../schema/schema.js";
import { type Rule, statementsOf } from "../generations/servers/statements.js";
import type { Profile } from "./profile.js";

/** For a profile that is defined by what Veraison's scheme for it refuses. */
export function checkWith(rules: readonly Rule[]): NonNullable<Profile["checkComid"]> {
  return (model, tag) => {
    // A rule gives a place, and a site needs the steps that lead there.
    const stepsTo = new Map<Place, Step[]>();
    const placeOf = (steps: Step[]): Place => {
      const place = {};
      stepsTo.set(place, steps);
      return place;
    };
    const statements = statementsOf([
      { kind: "comid", model, context: { faulty: tag.context.faulty, placeOf } },
    ]);
    for (const rule of rules) {
      const [message, place] = rule(statements) ?? [];
      if (place) tag.at(...(stepsTo.get(place) ?? [])).error(`the profile ${message}`);
    }
  };
}
