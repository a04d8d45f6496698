import { failure } from "../../core/findings.js";
import type { Key } from "../../signing/keys/keys.js";
import { askFor, type Passphrase } from "../../signing/keys/passphrase.js";
import type { Sign } from "../../signing/keys/signature-scheme.js";
import { signIn } from "./mechanisms.js";
import { certificatesBeside, openPublicKey, publicKeyIn } from "./objects.js";
import { type TokenAccess, withPublicObjects, withSession } from "./session.js";
import { parseTokenUri } from "./uri.js";

export interface TokenOptions extends Pick<TokenAccess, "outputs"> {
  /** The PIN. */
  passphrase?: Passphrase;
  /** The module to load where the URI names none. */
  pkcs11Module?: string;
  /** For a token that holds the private key alone. */
  publicPart?: () => Promise<Key>;
  /** Nothing will be signed, so the PIN may not be needed. */
  publicOnly?: boolean;
}

/** A key that stays in its token. */
export async function tokenKey(text: string, options: TokenOptions): Promise<Key & { sign?: Sign }> {
  const uri = parseTokenUri(text);
  const file = uri.name;
  let pin: Promise<string | undefined> | undefined;
  const access: TokenAccess = {
    uri,
    module: options.pkcs11Module,
    outputs: options.outputs,
    pin: () => (pin ??= askFor(options.passphrase, file)),
  };
  const open =
    options.publicOnly && (await mayStayOutside(access)) && (await withPublicObjects(access, openPublicKey));
  if (open) return { file, publicKey: open };
  const stored = await withSession(access, (session) => {
    const publicKey = publicKeyIn(session);
    return publicKey && { publicKey, certificates: certificatesBeside(session, publicKey) };
  });
  const publicKey = stored?.publicKey ?? (await options.publicPart?.())?.publicKey;
  if (!publicKey) {
    throw failure(
      "token",
      "the token has no usable public key or certificate for this key; give the certificate as --cert",
      { file },
    );
  }
  return {
    file,
    publicKey,
    certificates: stored?.certificates,
    sign: (data, algorithm) => withSession(access, (session) => signIn(session, data, algorithm)),
  };
}

/**
 * Whether the public key may be looked for without logging in. A URI that names no object means the token's only
 * private key, and only a login shows which that is. So if a PIN is at hand, it is used.
 */
async function mayStayOutside({ uri: { path, query }, pin }: TokenAccess): Promise<boolean> {
  if (path.has("object") || path.has("id")) return true;
  return !query.has("pin-value") && !query.has("pin-source") && (await pin()) === undefined;
}
