import type { WithFindings } from "../core/report.js";
import type { SubmissionPreview } from "../provisioning/preview.js";
import * as previewing from "../provisioning/preview.js";
import type { Sandbox, SandboxOptions } from "../provisioning/sandbox.js";
import * as sandbox from "../provisioning/sandbox.js";
import type { SubmitOptions, Submitted } from "../provisioning/submit.js";
import * as submitting from "../provisioning/submit.js";
import { type ArgumentKind, call } from "./arguments/call.js";
import { connectionRows, url } from "./arguments/connection-options.js";
import { file, key, path } from "./arguments/inputs.js";
import { common, target } from "./arguments/shared-options.js";
import {
  amount,
  callback,
  flag,
  integer,
  listOf,
  neverNull,
  objectOf,
  oneOf,
  optionsOf,
  required,
  text,
} from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";

const user = { username: required(text), password: required(text) };
const client = { clientId: required(text), clientSecret: text, tokenUrl: required(url), scope: text };
/** Released programs leave these out for a token endpoint that asks for neither. */
const textOrEmpty = required((value, site) => text(value ?? "", site));
const oauth2 = { username: textOrEmpty, password: textOrEmpty, ...client };
const byMethod = { none: {}, basic: user, oauth2, "client-credentials": client };
const withMethod = objectOf({ method: required(oneOf(Object.keys(byMethod))) });
const auth: ArgumentKind = (value, site) => {
  const { method } = withMethod(value, site) as { method: keyof typeof byMethod };
  return { ...(objectOf<object>(byMethod[method])(value, site) as object), method };
};

const submitOptions = optionsOf<SubmitOptions>({
  ...common,
  apiServer: required(url),
  mediaType: text,
  auth,
  target,
  ...connectionRows,
});
const sandboxOptions = optionsOf<SandboxOptions>({
  strict: flag,
  maxSize: amount,
  store: required(path),
  port: integer,
  tlsCert: file,
  tlsKey: key,
  clientCas: neverNull(listOf(file)),
  username: neverNull(text),
  password: neverNull(text),
  trustAnchors: neverNull(listOf(key)),
  requireVerified: flag,
  async: flag,
  target,
  profiles: common.profiles,
  onSubmission: callback,
});

/**
 * Sends a CoRIM to a Veraison server. It resolves only if the server's session ended in success.
 *
 * @example
 * ```ts
 * import { startSandbox, submitCorim } from "corimkit";
 *
 * const sandbox = await startSandbox({ store: "received" });
 * const { corimId, mediaType } = await submitCorim("corim.cbor", { apiServer: sandbox.url });
 * console.log(corimId, mediaType);
 * await sandbox.close();
 * ```
 */
export function submitCorim(
  input: FileInput,
  options: Accepted<SubmitOptions>,
): Promise<WithFindings<Submitted>> {
  return call(submitting.submitCorim, { input, options }, [file, submitOptions]);
}

/**
 * Makes the checks of `submitCorim`, and returns the requests that it would make. It opens no connection.
 *
 * @example
 * ```ts
 * import { previewSubmission } from "corimkit";
 *
 * const { requests } = await previewSubmission("corim.cbor", { apiServer: "https://verifier.example" });
 * console.log(requests.map(({ method, url }) => [method, url]));
 * ```
 */
export function previewSubmission(
  input: FileInput,
  options: Accepted<SubmitOptions>,
): Promise<WithFindings<SubmissionPreview>> {
  return call(previewing.previewSubmission, { input, options }, [file, submitOptions]);
}

/**
 * Starts a server on 127.0.0.1 to try submissions against. It is not a verifier.
 *
 * @example
 * ```ts
 * import { startSandbox } from "corimkit";
 *
 * const sandbox = await startSandbox({ store: "received", onSubmission: console.log });
 * console.log(sandbox.url);
 * await sandbox.close();
 * ```
 */
export function startSandbox(options: Accepted<SandboxOptions>): Promise<Sandbox> {
  return call(sandbox.startSandbox, { options }, [sandboxOptions]);
}
