// Two grammars are in use. W3C Media Queries, which RFC 9393 names:
//   [only | not]? TYPE [and EXPRESSION]*  |  EXPRESSION [and EXPRESSION]*,  several with commas between them
// and that of the XML schema's Media type:
//   EXPRESSION [[and | not]? EXPRESSION]*,  whose features have dots, as in (min-windows.version:6.1)

import { quote } from "../../core/printable.js";

const operators = ["and", "not", "only", "or"];
const identifier = /^-?[a-z_\u00a0-\uffff][\w\u00a0-\uffff-]*$/;

/** What is wrong with a `media` value, if it fits neither grammar. */
export function mediaQueryFault(media: string): string | undefined {
  const tokens: string[] = media.toLowerCase().match(/\([^()]*\)|[(),]|[^\s(),]+/g) ?? [];
  // An empty list of queries stands for all media.
  if (tokens.length === 0) return undefined;
  if (tokens.includes("(") || tokens.includes(")")) return "its parentheses are nested or do not pair up";
  const queries: string[][] = [[]];
  for (const token of tokens) {
    if (token === ",") queries.push([]);
    else queries.at(-1)?.push(token);
  }
  return queries.map(queryFault).find(Boolean);
}

function queryFault(tokens: readonly string[]): string | undefined {
  if (tokens.length === 0) return "a comma has no query beside it";
  const start = tokens[0] === "not" || (tokens[0] === "only" && !tokens[1]?.startsWith("(")) ? 1 : 0;
  const first = tokens[start] ?? "";
  const hasType = identifier.test(first) && !operators.includes(first);
  let fault = hasType ? undefined : expressionFault(tokens[start]);
  for (let index = start + 1; index < tokens.length && !fault; index++) {
    const token = tokens[index] as string;
    if (token === "and") index += !hasType && tokens[index + 1] === "not" ? 2 : 1;
    else if (token === "not" && !hasType) index++;
    else if (hasType || !token.startsWith("(")) return `expected "and", found ${quote(token)}`;
    fault = expressionFault(tokens[index]);
  }
  return fault;
}

function expressionFault(token: string | undefined): string | undefined {
  if (!token?.startsWith("(")) {
    return `expected an expression in parentheses, found ${token ? quote(token) : "the end"}`;
  }
  const [feature = "", ...value] = token.slice(1, -1).split(":");
  const names = feature.trim().split(".");
  if (!names.every((name) => identifier.test(name))) return `${quote(token)} does not start with a name`;
  const needsValue = value.length > 0 || /^(?:min|max)-/.test(names[0] as string);
  return needsValue && !value.join(":").trim() ? `${quote(token)} lacks a value` : undefined;
}
