import type { Context } from "../../schema/context.js";

const LISTED = 10;

/**
 * Returns the message the first ten times for a topic, and then undefined. A generator may repeat a mistake for every
 * file.
 */
export function unlessRepeated(context: Context, topic: string, message: string): string | undefined {
  for (let count = 1; count <= LISTED; count++) {
    if (context.first(`${count} ${topic}`))
      return count < LISTED ? message : `${message} (more of this kind in the tag are not listed)`;
  }
  return undefined;
}

export function reportFault(
  context: Context,
  topic: string,
  message: string,
  code: "swid-schema" | "invalid-value" = "swid-schema",
): void {
  const listed = unlessRepeated(context, topic, message);
  if (listed) context.error(code, listed);
}
