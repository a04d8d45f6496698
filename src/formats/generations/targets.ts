import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";

/** The generations that can be written, newest first. */
export const targets = ["ietf", "veraison-2608", "veraison-2511", "cocli-1.0"] as const;
/**
 * A generation of the CoRIM format: the current IETF draft, or the form that one release of Veraison or cocli reads.
 */
export type Target = (typeof targets)[number];

/** The verifiers that are known to read each target. */
export const readersOfTarget: Record<Target, string> = {
  ietf: "verifiers that follow draft 11, and Veraison's library since June 2026",
  "veraison-2608": "Veraison services v0.0.2606 to v0.0.2608",
  "veraison-2511": "Veraison services v0.0.2509 to v0.0.2511",
  "cocli-1.0": "cocli 1.0",
};

export function targetNamed(name: string): Target {
  const target = targets.find((known) => known === name);
  if (!target) throw failure("usage", `unknown target ${quote(name)}; use one of ${targets.join(", ")}`);
  return target;
}
