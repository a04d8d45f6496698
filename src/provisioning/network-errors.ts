import type { CorimkitError } from "../core/findings.js";
import { systemCode } from "../core/system-errors.js";
import { type Connection, noVerdict, said } from "./connection.js";
import type { HttpProxy } from "./proxy.js";

/** A TLS alert by which a server turns a client down. Under TLS 1.3 it comes after the request was written. */
export function refusesClient(error: Error): boolean {
  return /ALERT_(?:\w*CERTIFICATE|UNKNOWN_CA|ACCESS_DENIED)/.test(systemCode(error) ?? "");
}

export function cannotConnect(peer: string, error: Error, connection: Connection): CorimkitError {
  const code = systemCode(error) ?? "";
  if (refusesClient(error)) {
    const problem = connection.identity
      ? `does not accept the client certificate (${code}): check --client-cert`
      : "needs a client certificate: give --client-cert and --client-key";
    return noVerdict("authentication", `${peer} ${problem}`, connection);
  }
  return noVerdict(
    "server-unreachable",
    `${peer} ${unreachable(code, said(error.message, connection))}`,
    connection,
  );
}

function unreachable(code: string, message: string): string {
  if (code === "ECONNREFUSED") {
    return "cannot be reached (connection refused): check that it is up, and the address";
  }
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") {
    return "cannot be reached (unknown host): check the address";
  }
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID") {
    return `has a TLS certificate for another name (${message}): use a name that the certificate has`;
  }
  if (code === "CERT_HAS_EXPIRED" || code === "CERT_NOT_YET_VALID") {
    return `has a TLS certificate that is out of date (${message}): check the clock, or have it renewed`;
  }
  if (/CERT|UNABLE_TO|INVALID_(?:CA|PURPOSE)/.test(code)) {
    return `has a TLS certificate that is not trusted (${message}): name its CA with --ca-cert`;
  }
  if (/HANDSHAKE_FAILURE/.test(code)) {
    return "ended the TLS handshake: check whether it needs --client-cert, and that it speaks TLS 1.2 or later";
  }
  return `cannot be reached (${code || message}): check the address, and whether it is http or https`;
}

export function proxyDenied(proxy: HttpProxy, connection: Connection): CorimkitError {
  return noVerdict(
    "authentication",
    `the proxy ${proxy.url.origin} denied access (HTTP 407): check the username and password in its URL`,
    connection,
  );
}
