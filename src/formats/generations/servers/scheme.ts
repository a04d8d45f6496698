import type { Rule, Statements } from "./statements.js";

/** The part of a Veraison server that handles one profile. */
export interface ServerScheme {
  /** The measurement keys that it takes, each as its type or its text. They tell the scheme of a CoMID on its own. */
  readonly keys?: readonly string[];
  /** The rules by which the server refuses a CoRIM. */
  readonly refuses?: readonly Rule[];
  /** The rules for what the server stores without complaint, but then cannot use to affirm the devices as meant. */
  readonly cannotHold?: readonly Rule[];
  /** What to tell a user who submits these triples, if anything. It continues a sentence whose subject is the server. */
  caution?(statements: Statements): string | undefined;
}
