// The page's policy lets a string become HTML or a worker only here.
interface Policy {
  createHTML(source: string): string;
  createScriptURL(address: string): string;
}

const unchanged: Policy = { createHTML: (source) => source, createScriptURL: (address) => address };
const { trustedTypes } = globalThis as {
  trustedTypes?: { createPolicy(name: string, rules: Policy): Policy };
};

/** Only for what corimkit wrote itself: the report, in which all text is escaped, and the worker's address. */
export const trusted: Policy = trustedTypes?.createPolicy("inspector", unchanged) ?? unchanged;
