/** A function is called with the name of the key, and only if the key needs it. */
export type Passphrase = string | ((key: string) => string | undefined | Promise<string | undefined>);

export async function askFor(passphrase: Passphrase | undefined, key: string): Promise<string | undefined> {
  return typeof passphrase === "function" ? passphrase(key) : passphrase;
}
