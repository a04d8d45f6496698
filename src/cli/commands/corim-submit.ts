import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Authentication } from "../../provisioning/authentication.js";
import { submitCorim } from "../../provisioning/submit.js";
import { command, type Flags, type Values } from "../command.js";
import { quoted } from "../terminal.js";

const methods = ["none", "passthrough", "basic", "oauth2"];

const authFlags = {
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
  "client-secret": { short: "S", value: "TEXT", setting: true, describe: "the OAuth2 client's secret" },
  "token-url": { short: "T", value: "TEXT", setting: true, describe: "the OAuth2 token endpoint" },
} as const satisfies Flags;

export default command({
  flags: {
    "corim-file": { short: "f", value: "FILE", required: true, describe: "the CoRIM, signed or not" },
    "api-server": {
      short: "s",
      value: "TEXT",
      required: true,
      setting: true,
      describe: "the URL of the submit endpoint, or of the server",
    },
    "media-type": {
      short: "m",
      value: "TEXT",
      setting: true,
      describe: "the media type; derived from the file by default",
    },
    ...authFlags,
    "ca-cert": {
      short: "E",
      value: "FILE",
      repeatable: true,
      setting: true,
      describe: "a further CA to trust for TLS",
    },
    insecure: { short: "i", setting: true, describe: "accept any TLS certificate" },
    timeout: { value: "NUMBER", setting: true, describe: "seconds to wait for the verdict; 30 by default" },
  },
  example: "-f signed-gizmo.cbor -s http://127.0.0.1:8888/endorsement-provisioning/v1/submit",
  async run(values, terminal) {
    const {
      "corim-file": file,
      "api-server": apiServer,
      "media-type": mediaType,
      "ca-cert": caCerts,
      insecure,
    } = values;
    const timeout = values.timeout === undefined ? undefined : Number(values.timeout.replace(/s$/, ""));
    const options = {
      ...terminal.options,
      apiServer,
      mediaType,
      caCerts,
      insecure,
      timeout,
      auth: authentication(values),
    };
    const submitted = await terminal.take(submitCorim(file, options));
    terminal.say(`>> ${quoted(file)} submit ok`);
    terminal.result({ file, ...submitted });
  },
});

function authentication(values: Values<typeof authFlags>): Authentication {
  const { auth: method = "none" } = values;
  const needed = (name: keyof typeof authFlags): string => {
    const value = values[name];
    if (value === undefined) throw failure("usage", `--auth ${method} needs --${name}`);
    return value;
  };
  if (!methods.includes(method)) {
    throw failure("usage", `unknown --auth ${quote(method)}; use one of ${methods.join(", ")}`);
  }
  if (method !== "basic" && method !== "oauth2") return { method: "none" };
  const user = { username: needed("username"), password: needed("password") };
  if (method === "basic") return { method, ...user };
  return {
    method,
    ...user,
    clientId: needed("client-id"),
    clientSecret: needed("client-secret"),
    tokenUrl: needed("token-url"),
  };
}
