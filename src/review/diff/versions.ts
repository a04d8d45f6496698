type Comparison = (a: string, b: string) => number | undefined;

const order = (a: string | bigint, b: string | bigint): number => Number(a > b) - Number(a < b);

/** Item by item; the first difference decides. */
function firstDifference(a: string[], b: string[], compare: (a?: string, b?: string) => number): number {
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const result = compare(a[index], b[index]);
    if (result !== 0) return result;
  }
  return 0;
}

function numbers(a = "", b = ""): number {
  return firstDifference(a.split("."), b.split("."), (x = "0", y = "0") => order(BigInt(x), BigInt(y)));
}

/** Sorts as the text would if each run of digits were a number. */
export function naturalKey(text: string): string {
  return text.replace(/0*(\d+)/g, (_, digits: string) => String(digits.length).padStart(3, "0") + digits);
}

function matching(pattern: RegExp, compare: (a: string[], b: string[]) => number): Comparison {
  return (a, b) => {
    const [first, second] = [pattern.exec(a), pattern.exec(b)];
    return first && second ? compare(first.slice(1), second.slice(1)) : undefined;
  };
}

/** Semantic Versioning 2.0.0, item 11. */
function preRelease(a: string | undefined, b: string | undefined): number {
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  return firstDifference(a.split("."), b.split("."), (x, y) => {
    if (x === undefined || y === undefined) return x === undefined ? -1 : 1;
    const [first, second] = [/^\d+$/.test(x), /^\d+$/.test(y)];
    return first && second ? numbers(x, y) : Number(second) - Number(first) || order(x, y);
  });
}

/** A suffix such as `-rc1` names a step towards the release that has none. */
const early = /^(?:~|[-._ ]?(?:alpha|beta|rc|pre|preview|dev|snapshot)(?![a-z]))/i;

function suffixes(a: string, b: string): number {
  return Number(early.test(b)) - Number(early.test(a)) || order(naturalKey(a), naturalKey(b));
}

/** RFC 9393, section 4.1. */
const schemes = new Map<string, Comparison>(
  Object.entries({
    multipartnumeric: matching(/^(\d+(?:\.\d+)*)$/, ([a], [b]) => numbers(a, b)),
    "multipartnumeric+suffix": matching(
      /^(\d+(?:\.\d+)*)(.*)$/s,
      ([a, x = ""], [b, y = ""]) => numbers(a, b) || suffixes(x, y),
    ),
    alphanumeric: order,
    decimal: matching(/^(\d+)(?:\.(\d*?)0*)?$/, ([a, x = ""], [b, y = ""]) => numbers(a, b) || order(x, y)),
    semver: matching(
      /^v?(\d+\.\d+\.\d+)(?:-([\w.-]+))?(?:\+[\w.-]+)?$/,
      ([a, x], [b, y]) => numbers(a, b) || preRelease(x, y),
    ),
  }),
);

/** The fallback orders only leading numbers and pre-releases. Other letters may be hex, which has no order. */
const leadingNumbers = matching(
  /^v?(\d+(?:\.\d+)*)([-+~_ ].*|\.?(?:alpha|beta|rc|pre|dev)[\d.]*)?$/is,
  ([a, x = ""], [b, y = ""]) => numbers(a, b) || (early.test(x) || early.test(y) ? suffixes(x, y) : 0),
);

const LONGEST = 1000;

/** Negative if `a` is the earlier version. Undefined if their order is not known. */
export function compareVersions(a: string, b: string, scheme: string | undefined): number | undefined {
  const compare = scheme === undefined ? leadingNumbers : schemes.get(scheme.toLowerCase());
  if (!compare || a.length > LONGEST || b.length > LONGEST) return undefined;
  return compare(a, b) ?? leadingNumbers(a, b);
}
