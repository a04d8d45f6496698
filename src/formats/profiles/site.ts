import { Encoded } from "../../cbor/value.js";
import type { Context } from "../../schema/context.js";
import type { Feature } from "../../schema/dialect.js";
import type { Step } from "../../schema/schema.js";

/** A place inside a tag, where a profile's rules report what they find. */
export class Site {
  constructor(
    readonly context: Context,
    /** The profile's name, which starts each message. */
    private readonly profile: string,
    private readonly steps: readonly Step[] = [],
  ) {}

  at(...steps: Step[]): Site {
    return new Site(this.context, this.profile, [...this.steps, ...steps]);
  }

  /** Whether a map or record is there, and matches its type. */
  isSound(value: unknown): boolean {
    return value != null && !(value instanceof Encoded) && !this.context.faulty.has(value);
  }

  error(message: string): void {
    this.context.error("profile", `${this.profile}: ${message}`, this.steps);
  }

  warning(message: string): void {
    this.context.warning("profile", `${this.profile}: ${message}`, this.steps);
  }

  /** Warns once in a tag, for a mistake that its maker probably repeats in every measurement. */
  warnOnce(message: string): void {
    if (this.context.first(message)) this.warning(message);
  }

  /** Reports a feature that the profile allows, if the target's readers refuse it. */
  uses(feature: Feature): void {
    const { context, steps } = this;
    context.uses(feature, steps);
    const caution = context.dialect?.cautions?.get(feature);
    if (caution && context.first(feature)) {
      context.options.report.notice("target-unknown", caution, context.placeOf(steps));
    }
  }

  /** Reports something that a migration to this profile cannot keep. The caller must leave it out. */
  loss(what: string): void {
    const { context } = this;
    const place = context.placeOf(this.steps);
    context.options.report.loss(
      `${this.profile} cannot hold ${what}`,
      "pass --allow-loss to go on without it",
      place,
    );
  }
}
