import t from "tap";
import { needs } from "../support/needs.js";
import { caExtensions, signerExtensions } from "../support/openssl.js";
import { accepted, pkiIn, refused, stricter } from "../support/pki.js";

const [A, B, ANY] = ["1.3.6.1.4.1.32473.1", "1.3.6.1.4.1.32473.2", "2.5.29.32.0"];
const has = (...policies) => `certificatePolicies=critical,${policies}\n`;
const explicit = (skip, more = "") => `policyConstraints=critical,requireExplicitPolicy:${skip}${more}\n`;
const maps = (from, to) => `policyMappings=critical,${from}:${to}\n`;
const inhibitsAny = (skip) => `inhibitAnyPolicy=critical,${skip}\n`;
const noPolicy = refused("certificate-constraints");

t.test("certificate policies", needs("openssl"), async (t) => {
  const { ca, leaf, verdicts } = pkiIn(t);
  /** The extensions of each certificate below the root, the signer's last. */
  const path = (lines, subject) => {
    const chain = [];
    for (const line of lines.slice(0, -1)) {
      ca(`ca${chain.length}`, chain[0] ?? "root", { extensions: `${caExtensions}\n${line}`, subject });
      chain.unshift(`ca${chain.length}`);
    }
    leaf("signer", chain[0] ?? "root", { extensions: `${signerExtensions}\n${lines.at(-1)}` });
    return verdicts(["signer", ...chain]);
  };
  ca("root");

  await t.test("any policy will do, even a critical one, until a CA demands one", async (t) => {
    t.strictSame(await path([has(A), has(B)]), accepted);
    t.strictSame(await path([has(A, B) + explicit(0), has(B)]), accepted);
    t.strictSame(await path([has(A) + explicit(0), has(B)]), noPolicy);
    t.strictSame(await path([has(A) + explicit(0), ""]), noPolicy);
    t.strictSame(await path(["", has(A) + explicit(0), has(A)]), noPolicy, "a gap above");
    t.strictSame(await path([explicit(0)]), noPolicy, "the signer's own demand");
  });

  await t.test("requireExplicitPolicy counts certificates, but not self-issued CAs", async (t) => {
    t.strictSame(await path([explicit(1), ""]), noPolicy);
    t.strictSame(await path([explicit(2), ""]), accepted);
    t.strictSame(await path([explicit(2), explicit(9), ""]), noPolicy, "a lower CA cannot loosen it");
    t.strictSame(await path([explicit(2), "", ""], "same"), accepted);
  });

  await t.test("a mapping replaces a policy, unless it is inhibited", async (t) => {
    t.strictSame(await path([has(A) + explicit(0) + maps(A, B), has(B)]), accepted);
    t.strictSame(await path([has(A) + explicit(0) + maps(A, B), has(A)]), noPolicy);
    const inhibited = (skip) => has(A) + explicit(0, `,inhibitPolicyMapping:${skip}`);
    t.strictSame(await path([inhibited(0), has(A) + maps(A, B), has(B)]), noPolicy);
    t.strictSame(await path([inhibited(0), has(A) + maps(A, B), has(A)]), noPolicy);
    t.strictSame(await path([inhibited(1), has(A) + maps(A, B), has(B)]), accepted);
    t.strictSame(await path([has(A) + maps(A, ANY), has(A)]), refused("certificate-invalid"));
  });

  await t.test("anyPolicy stands for each, unless it is inhibited", async (t) => {
    t.strictSame(await path([has(ANY) + explicit(0), has(A)]), accepted);
    t.strictSame(await path([has(A) + explicit(0), has(ANY)]), accepted);
    t.strictSame(await path([has(A) + explicit(0), has(ANY), has(B)]), noPolicy);
    t.strictSame(await path([has(A) + explicit(0) + inhibitsAny(0), has(ANY)]), noPolicy);
    t.strictSame(await path([has(A) + explicit(0) + inhibitsAny(1), has(ANY), has(A)]), accepted);
    t.strictSame(await path([has(A) + explicit(0) + inhibitsAny(1), has(ANY), has(ANY)]), noPolicy);
  });

  await t.test("a malformed extension is not read as a looser one", async (t) => {
    for (const line of [has(A, A), "2.5.29.36=DER:3003820100", `${has(A)}2.5.29.54=DER:030100`]) {
      t.strictSame(await path([line, ""]), refused("certificate-invalid"), line.trim());
    }
  });

  await t.test("stricter than OpenSSL: the anchor's demand binds too (RFC 5937)", async (t) => {
    ca("root", undefined, { extensions: `${caExtensions}\n${explicit(0)}` });
    t.strictSame(await path([""]), stricter("certificate-constraints"));
    t.strictSame(await path([has(A)]), accepted);
  });
});
