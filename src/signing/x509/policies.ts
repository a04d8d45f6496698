import type { Certificate } from "./certificate.js";
import { ExtensionId, extensionOf, partsOf } from "./certificate-parts.js";
import { childrenOf, countOf, Der, expectDer, MalformedDer, oidOf } from "./der-item.js";

const ANY_POLICY = "2.5.29.32.0";

/** How many more certificates may follow before each policy rule takes effect. */
interface Countdown {
  explicit: number;
  mapping: number;
  any: number;
}

/**
 * RFC 5280, section 6.1, for a caller who accepts any policy: a path fails only where a CA demands a policy
 * that does not reach the signer. For that verdict the leaves of the RFC's tree are enough.
 * `path` is from the signer up, without the anchor.
 */
export function policiesHold(path: readonly Certificate[], anchor?: Certificate): boolean {
  const left: Countdown = { explicit: Infinity, mapping: Infinity, any: Infinity };
  if (anchor) tighten(left, anchor);
  let expected = new Set([ANY_POLICY]);
  for (const certificate of path.toReversed()) {
    const isSigner = certificate === path[0];
    const counts = isSigner || !partsOf(certificate).selfIssued;
    expected = narrowed(expected, certificate, left.any > 0 || !counts);
    if (left.explicit <= 0 && expected.size === 0) return false;
    const mappings = mappingsOf(certificate);
    if (!isSigner) expected = mapped(expected, mappings, left.mapping > 0);
    if (counts) for (const rule of ["explicit", "mapping", "any"] as const) left[rule]--;
    tighten(left, certificate);
  }
  return left.explicit > 0 || expected.size > 0;
}

function narrowed(expected: ReadonlySet<string>, certificate: Certificate, anyCounts: boolean): Set<string> {
  const extension = extensionOf(certificate, ExtensionId.certificatePolicies);
  const policies = extension ? childrenOf(extension).map((policy) => oidOf(childrenOf(policy)[0])) : [];
  if (new Set(policies).size < policies.length) throw new MalformedDer();
  const named = policies.filter(
    (policy) => policy !== ANY_POLICY && (expected.has(policy) || expected.has(ANY_POLICY)),
  );
  return new Set([...named, ...(anyCounts && policies.includes(ANY_POLICY) ? expected : [])]);
}

function mappingsOf(certificate: Certificate): string[][] {
  const extension = extensionOf(certificate, ExtensionId.policyMappings);
  const pairs = extension ? childrenOf(extension).map((pair) => childrenOf(pair).map(oidOf)) : [];
  if (pairs.some((pair) => pair.length !== 2 || pair.includes(ANY_POLICY))) throw new MalformedDer();
  return pairs;
}

function mapped(valid: ReadonlySet<string>, pairs: readonly string[][], allowed: boolean): Set<string> {
  const replaced = new Set(pairs.map(([from]) => from));
  const reached = pairs.filter(([from = ""]) => allowed && (valid.has(from) || valid.has(ANY_POLICY)));
  return new Set([
    ...[...valid].filter((policy) => !replaced.has(policy)),
    ...reached.map(([, to = ""]) => to),
  ]);
}

function tighten(left: Countdown, certificate: Certificate): void {
  const constraints = extensionOf(certificate, ExtensionId.policyConstraints);
  for (const item of constraints ? childrenOf(constraints) : []) {
    if (item.tag !== 0x80 && item.tag !== 0x81) throw new MalformedDer();
    const rule = item.tag === 0x80 ? "explicit" : "mapping";
    left[rule] = Math.min(left[rule], countOf(item));
  }
  const inhibitAny = extensionOf(certificate, ExtensionId.inhibitAnyPolicy);
  if (inhibitAny) left.any = Math.min(left.any, countOf(expectDer(inhibitAny, Der.integer)));
}
