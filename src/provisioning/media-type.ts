export interface MediaType {
  /** In lower case, as `application/rim+cbor`. */
  readonly type: string;
  readonly parameters: ReadonlyMap<string, string>;
}

const token = "[\\w!#$%&'*+.^`|~-]+";
const isToken = new RegExp(`^${token}$`);
const typePattern = new RegExp(`^\\s*(${token}/${token})\\s*`);

/**
 * Parses a media type of RFC 9110. `lenient` also takes a value that lacks the quotes that it needs,
 * as the profiles in cocli's own manual do.
 */
export function parseMediaType(text: string, { lenient = false } = {}): MediaType | undefined {
  const start = /^[\t -~]*$/.test(text) ? typePattern.exec(text) : null;
  if (!start) return undefined;
  const bare = lenient ? `[^"\\s;](?:(?!;\\s*(?:${token}=|$))[^"\\s])*` : token;
  const parameter = new RegExp(`;\\s*(?:(${token})=(?:"((?:[^"\\\\]|\\\\.)*)"|(${bare}))\\s*)?`, "y");
  const parameters = new Map<string, string>();
  for (parameter.lastIndex = start[0].length; parameter.lastIndex < text.length; ) {
    const match = parameter.exec(text);
    if (!match) return undefined;
    const [, name, quoted, unquoted] = match;
    if (name === undefined) continue;
    if (parameters.has(name.toLowerCase())) return undefined;
    parameters.set(name.toLowerCase(), unquoted ?? (quoted as string).replace(/\\(.)/g, "$1"));
  }
  return { type: (start[1] as string).toLowerCase(), parameters };
}

/** Veraison compares media types as text, and always has the profile in quotes. */
export function formatMediaType({ type, parameters }: MediaType): string {
  const written = [...parameters].map(([name, value]) =>
    name !== "profile" && isToken.test(value)
      ? `${name}=${value}`
      : `${name}="${value.replace(/["\\]/g, "\\$&")}"`,
  );
  return [type, ...written].join("; ");
}

export function withProfile(type: string, profile: string | undefined): MediaType {
  return { type, parameters: new Map(profile ? [["profile", profile]] : []) };
}

/** The media types of an Accept header. A profile may hold a comma. */
export function parseMediaTypes(list: string): MediaType[] {
  const items = list.match(/(?:[^",]|"(?:[^"\\]|\\.)*")+/g) ?? [];
  return items.flatMap((item) => parseMediaType(item, { lenient: true }) ?? []);
}

/** A listed type without a profile stands for every profile. */
export function isListed({ type, parameters }: MediaType, list: readonly MediaType[]): boolean {
  return list.some(
    (listed) =>
      listed.type === type &&
      [undefined, parameters.get("profile")].includes(listed.parameters.get("profile")),
  );
}
