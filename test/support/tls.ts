import { workspace } from "./command.js";
import { opensslIn, signerExtensions } from "./openssl.js";

/** A workspace with a CA, a server and a client below it, and a stranger who signs for itself. */
export function pki(t, files) {
  const space = workspace(t, files);
  const { certificate } = opensslIn(space);
  certificate("ca");
  certificate("server", {
    issuer: "ca",
    extensions: "subjectAltName=IP:127.0.0.1,DNS:localhost,DNS:verifier.invalid",
  });
  certificate("client", { issuer: "ca", extensions: signerExtensions });
  certificate("stranger", { extensions: signerExtensions });
  const identity = (name) => ({ key: space.read(`${name}.key`), cert: space.read(`${name}.crt`) });
  return { ...space, certificate, identity };
}
