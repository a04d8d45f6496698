import { failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import type { Authentication } from "../provisioning/authentication.js";
import type { FlagTable, FlagValues } from "./command.js";

const methods = ["none", "passthrough", "basic", "oauth2", "client-credentials"];

export const authFlags = {
  auth: {
    short: "a",
    value: "TEXT",
    choices: methods,
    setting: true,
    describe: "how to authenticate; none by default",
  },
  username: { short: "U", value: "TEXT", setting: true, describe: "the user" },
  password: {
    short: "P",
    value: "TEXT",
    setting: true,
    describe: "the password; safer in CORIMKIT_PASSWORD",
  },
  "client-id": { short: "C", value: "TEXT", setting: true, describe: "the OAuth2 client" },
  "client-secret": {
    short: "S",
    value: "TEXT",
    setting: true,
    describe: "the OAuth2 client's secret; safer in CORIMKIT_CLIENT_SECRET",
  },
  "token-url": { short: "T", value: "TEXT", setting: true, describe: "the OAuth2 token endpoint" },
  scope: { value: "TEXT", setting: true, describe: "the OAuth2 scope; openid by default, for a user" },
  "client-cert": { value: "FILE", setting: true, describe: "the certificate to present in TLS" },
  "client-key": {
    value: "FILE",
    setting: true,
    describe: "the private key of that certificate, or env:NAME",
  },
} as const satisfies FlagTable;

export function authentication(values: FlagValues<typeof authFlags>): Authentication {
  const { auth: method = "none" } = values;
  const needed = (name: keyof typeof authFlags): string => {
    const value = values[name];
    if (value === undefined) throw failure("usage", `--auth ${method} needs --${name}`);
    return value;
  };
  const user = (): { username: string; password: string } => ({
    username: needed("username"),
    password: needed("password"),
  });
  if (!methods.includes(method)) {
    throw failure("usage", `unknown --auth ${quote(method)}; use one of ${methods.join(", ")}`);
  }
  if (method === "none" || method === "passthrough") return { method: "none" };
  if (method === "basic") return { method, ...user() };
  const client = {
    clientId: needed("client-id"),
    clientSecret: values["client-cert"] === undefined ? needed("client-secret") : values["client-secret"],
    tokenUrl: needed("token-url"),
    scope: values.scope,
  };
  // A username without a password, or the reverse, is a mistake. It must not silently become a login as the client.
  return method === "oauth2" && (values.username !== undefined || values.password !== undefined)
    ? { method, ...user(), ...client }
    : { method: "client-credentials", ...client };
}
