import type { Place } from "../../core/findings.js";
import type { Step } from "../../schema/schema.js";
import { type Rule, statementsOf } from "../generations/servers/statements.js";
import type { Profile } from "./profile.js";

/** Makes a profile's check from a server's rules, for a profile that has no specification besides Veraison's scheme. */
export function checkWith(rules: readonly Rule[]): NonNullable<Profile["checkComid"]> {
  return (model, tag) => {
    // A rule returns a place, but a site needs the steps to it. So each place is a token, by which its steps are found.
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
