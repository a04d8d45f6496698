import type { FindingCode } from "../core/codes.js";
import { type CorimkitError, failure } from "../core/findings.js";
import type { Input } from "../core/input.js";
import { limits } from "../core/limits.js";
import type { Report } from "../core/report.js";
import type { ProxyOptions } from "./proxy.js";
import { Secrets } from "./secrets.js";
import { readCaCerts, readTlsIdentity, type TlsIdentity } from "./tls-identity.js";

/** How to reach a server. These options apply to every request: discovery, the token, the submission and polling. */
export interface ConnectionOptions {
  /** CAs to trust for TLS, besides those of Node and of the system. */
  caCerts?: readonly Input[];
  /** Accepts any TLS certificate. */
  insecure?: boolean;
  /** The certificate to present in TLS, with any intermediates. */
  clientCert?: Input;
  /** Its private key, unless that is in `clientCert`. */
  clientKey?: Input;
  /** The URL of one proxy for all requests, or one for each scheme. The environment is not read. */
  proxy?: string | ProxyOptions;
  /** Seconds for the whole submission; 30 unless given. */
  timeout?: number;
}

export interface Connection {
  /** The file that findings are about. */
  readonly file: string;
  /** PEM, trusted besides Node's own roots and the system's. */
  readonly caCerts: readonly string[];
  readonly insecure: boolean;
  readonly identity?: TlsIdentity;
  readonly proxy: ProxyOptions;
  readonly secrets: Secrets;
  readonly timeoutSeconds: number;
  /** One limit for all the requests of a submission, in milliseconds since 1970. */
  readonly deadline: number;
  /** Set once the CoRIM may have reached the server. Undefined where no CoRIM is sent. */
  posted: boolean | undefined;
}

export async function connectionFor(
  file: string,
  options: ConnectionOptions,
  report: Report,
): Promise<Connection> {
  const { timeout = limits.timeoutSeconds, insecure = false, caCerts = [], proxy = {} } = options;
  if (!(timeout > 0 && timeout <= 86_400)) {
    throw failure("usage", "--timeout needs a number of seconds above 0, up to 86400");
  }
  return {
    file,
    caCerts: readCaCerts(caCerts, report),
    insecure,
    identity: await readTlsIdentity(options.clientCert, options.clientKey, "client", report),
    proxy: typeof proxy === "string" ? { https: proxy, http: proxy } : proxy,
    secrets: new Secrets(),
    timeoutSeconds: timeout,
    deadline: Date.now() + timeout * 1000,
    posted: false,
  };
}

/**
 * An error for a submission whose outcome is unknown. The message says whether the server may have received the CoRIM.
 */
export function noVerdict(code: FindingCode, message: string, { file, posted }: Connection): CorimkitError {
  if (posted === undefined) return failure(code, message, { file });
  const outcome = posted
    ? "the POST was sent, so the server may have stored the CoRIM"
    : "the POST was not sent";
  return failure(code, `${message}; ${outcome}`, { file });
}

/** Prepares a server's text for a message: masks the secrets in it, and shortens it. */
export function said(text: unknown, { secrets }: Connection): string {
  return typeof text === "string" ? secrets.mask(text).slice(0, 2000) : "no reason given";
}
