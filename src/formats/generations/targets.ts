import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";

/** The generations that can be written, newest first. */
export const targets = ["ietf", "veraison-2608", "veraison-2511", "cocli-1.0"] as const;
export type Target = (typeof targets)[number];

export function targetNamed(name: string): Target {
  const target = targets.find((known) => known === name);
  if (!target) throw failure("usage", `unknown target ${quote(name)}; use one of ${targets.join(", ")}`);
  return target;
}
