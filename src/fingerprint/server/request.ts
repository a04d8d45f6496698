import { suggestion } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";

/** Values of a reply's `error`. 13 comes from the NonStop SWID manual, which has no number for other bad requests. */
export const [BAD_REQUEST, INVALID_NAME] = [2, 13];

export class Refused extends Error {
  constructor(
    message: string,
    readonly error: number = BAD_REQUEST,
  ) {
    super(message);
  }
}

export type RequestFields = Readonly<Record<string, unknown>>;

const commands = {
  GetFpts: ["fname", "fptver", "fpttype", "alg"],
  GetOrigFpts: ["fname", "fcode", "buf", "buflen"],
  DisplayStatistics: [],
};

export function parseFields(line: string): RequestFields {
  let value: unknown;
  try {
    value = JSON.parse(line.replace(/^\ufeff/, ""));
  } catch {
    // The same advice serves for what is not JSON and for what is not an object.
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as RequestFields;
  throw new Refused('a request is one JSON object on one line, such as {"command":"DisplayStatistics"}');
}

/**
 * Returns the request's command. As in the NonStop manual, a field that the command does not use may be present if it
 * is null.
 */
export function commandOf(fields: RequestFields): keyof typeof commands {
  const { command } = fields;
  const names = Object.keys(commands);
  if (typeof command !== "string") throw new Refused(`"command" must be one of ${names.join(", ")}`);
  if (!names.includes(command))
    throw new Refused(`unknown command ${quote(command)}; ${suggestion(command, names)}`);
  const known: string[] = ["command", "id", ...commands[command as keyof typeof commands]];
  const stray = Object.keys(fields).find((name) => !known.includes(name) && fields[name] !== null);
  if (stray !== undefined)
    throw new Refused(`${command} has no field ${quote(stray)}; ${suggestion(stray, known)}`);
  return command as keyof typeof commands;
}

export function fileName({ fname }: RequestFields): string {
  if (typeof fname === "string" && fname !== "" && !fname.includes("\0") && fname.isWellFormed())
    return fname;
  throw new Refused('"fname" must be a path: text that is not empty and has no NUL', INVALID_NAME);
}

export function numberOrName(fields: RequestFields, name: string): string | number | undefined {
  const value = fields[name] ?? undefined;
  if (value === undefined || typeof value === "string" || Number.isSafeInteger(value))
    return value as string | number | undefined;
  throw new Refused(`"${name}" must be a whole number below 2^53 or a name`);
}
