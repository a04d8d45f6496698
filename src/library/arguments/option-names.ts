// The layers below write their messages for the command. A library's caller has options in place of flags.

/** The flags whose option is not their own name in camel case. */
const otherNames: Record<string, string> = {
  "ca-cert": "caCerts",
  "client-ca": "clientCas",
  "client-id": "auth.clientId",
  "client-secret": "auth.clientSecret",
  "passphrase-file": "passphrase",
  "store-name": "storeNames",
  "tag-dir": "tagDirs",
  "token-url": "auth.tokenUrl",
  corim: "corims",
  crl: "crls",
  scope: "auth.scope",
  tafile: "anchors",
  tas: "anchors",
  uuid: "id",
  "uuid-str": "id",
};

const quoted = String.raw`"(?:[^"\\]|\\.)*"`;
/** Advice to run a program keeps its flags, up to the end of the clause. */
const commandLine = String.raw`\bcorimkit [a-z]+ [^;,]*|\b(?:fingerprint|verify|gpg|imgtool's) --[^;,]*|--zero`;
const flag = String.raw`(?<=^|[ (])--([a-z][a-z\d-]*)(?=$|[ ,;:)])`;
const pieces = new RegExp(`${quoted}|${commandLine}|${flag}`, "g");

/** Turns "pass --allow-loss" into "pass `allowLoss`". Text in quotes is the user's, and stays. */
export function withOptionNames(message: string): string {
  if (!message.includes("--")) return message;
  const renamed = message.replace(pieces, (piece, name: string | undefined) => {
    if (name === undefined) return piece;
    const option = otherNames[name] ?? name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    return `\`${option}\``;
  });
  // The library reads no environment variables, so those are dropped. Several flags may map to one option, so repeats
  // are dropped too.
  return renamed
    .replace(/(?:,| or|, or the variable) CORIMKIT_[A-Z]+/g, "")
    .replace(/(`[\w.]+`)(?:(?:,| or) \1)+/g, "$1");
}
