import { deepStrictEqual } from "node:assert";
import submit from "../../../src/cli/commands/corim-submit.js";
import { resolveFlags } from "../../../src/cli/settings.js";
import { globalFlags } from "../../../src/cli/shared-flags.js";
import { reporting } from "../../../src/core/report.js";
import { submitCorim } from "../../../src/index.js";
import { formatMediaType, parseMediaType, parseMediaTypes } from "../../../src/provisioning/media-type.js";
import { cbor, corimNotation } from "../../support/samples.js";
import { serve, session } from "../../support/server.js";
import { anyResult } from "../outcome.js";
import { seedsOf } from "../seeds.js";

const corim = cbor(corimNotation());
const discovery = "/.well-known/veraison/provisioning";
const replies = {
  [discovery]: {
    "media-types": ["application/rim+cbor"],
    "api-endpoints": { provisioningSubmit: "/submit" },
  },
  "/token": { access_token: "the-token", token_type: "Bearer", expires_in: 300 },
  "/submit": { status: "success", expiry: "2030-01-01T00:00:00Z" },
};
const refusals = [
  ["/token", 400, { error: "invalid_client", error_description: "no such client" }],
  ["/submit", 200, { status: "failed", "failure-reason": "submit endorsement returned error: bad" }],
  [
    "/submit",
    415,
    { type: "about:blank", title: "Unsupported Media Type", status: 415, detail: "no plugin" },
  ],
];

/** No mutant is served that could name another server. */
const mayLeadAway = (bytes) => /\/\/|[\\\t\r\n]|[\w+.-]:/.test(String(bytes));

async function submitted(bytes, { path, status }) {
  if (path === discovery && mayLeadAway(bytes)) return false;
  const { origin, close } = await serve({ teardown() {} }, ({ url }) => {
    const reply = url === path ? { status, body: String(bytes) } : { status: 200, body: replies[url] ?? {} };
    return url === "/submit" && reply.status === 200 ? session(reply.body) : reply;
  });
  const auth = { method: "oauth2", clientId: "c", clientSecret: "secret", tokenUrl: `${origin}/token` };
  return anyResult(() => submitCorim(corim, { apiServer: origin, auth })).finally(close);
}

export const provisioningTargets = {
  "servers' replies": {
    syntax: "json",
    seeds: () =>
      [...Object.entries(replies).map(([path, body]) => [path, 200, body]), ...refusals].map(
        ([path, status, body]) => ({ path, status, bytes: Buffer.from(JSON.stringify(body)) }),
      ),
    drive: submitted,
  },
  "media types": {
    syntax: "text",
    seeds: () =>
      seedsOf(
        'application/rim+cbor; profile="tag:a,2025:b#1\\""; v=1',
        "a/b;profile=http://a.example/1, */*;q=0.1",
      ),
    drive(bytes) {
      const types = parseMediaTypes(String(bytes));
      for (const type of types) deepStrictEqual(parseMediaType(formatMediaType(type)), type);
      return types.length > 0;
    },
  },
  // The settings are only worked out; nothing is sent.
  "config files": {
    syntax: "text",
    seeds: () =>
      seedsOf(
        "target: ietf\nstrict: true\nauth: basic\nusername: &u a\npassword: *u\ntimeout: 3\nca_cert:\n  - a.crt\n",
        '{"auth": "oauth2", "insecure": false, "ca_cert": ["a.crt"], "max_size": 1000}',
      ),
    drive(bytes, _, space) {
      const given = { config: [space.write("config", bytes)], "corim-file": ["c"], "api-server": ["s"] };
      return anyResult(() =>
        reporting({}, (report) => resolveFlags({ ...submit.flags, ...globalFlags }, given, report)),
      );
    },
  },
};
