import { type LaunchKind, launchOptions, propertyName } from "../core/launch-options.js";
import { type LaunchOptions, measureLaunch } from "../launch/measure.js";
import type { Terminal } from "./terminal.js";

/** What every `measure KIND` does with the values of its flags. */
export async function printLaunch(
  kind: LaunchKind,
  values: Readonly<Record<string, unknown>>,
  terminal: Terminal,
): Promise<void> {
  const given = Object.fromEntries(
    Object.keys(launchOptions[kind]).map((name) => [propertyName(name), values[name]]),
  );
  // The library checks every value.
  const options = { ...given, strict: terminal.options.strict } as unknown as LaunchOptions[LaunchKind];
  const result = await terminal.take(measureLaunch(kind, options));
  terminal.print(result.measurements.map(({ digest }) => `${digest}\n`).join(""));
  terminal.result(result);
}
