import { type CorimkitError, failure, type Place } from "../../core/findings.js";

export const MOST_ROWS = 1_000_000;

/** The rows of a `for-each`, from a CSV file or from ranges. */
export interface Rows {
  /** The variables that each row gives a value, as the template spells them. */
  readonly names: readonly string[];
  readonly count: number;
  /** In the order of `names`. */
  values(row: number): readonly string[];
  /** Names a row in a finding, such as `devices.csv:17` or `VCPUS=3`. */
  label(row: number): string;
}

/** The variables in a template's triples. */
export interface TripleVariables {
  readonly names: readonly string[];
  /** Those that the release gives no value, so the rows must give one. */
  readonly needed: readonly string[];
}

export function tooManyRows(place: Place): CorimkitError {
  return failure("limit-count", `there are more than the limit of ${MOST_ROWS} rows; split them`, place);
}
