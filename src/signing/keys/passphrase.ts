/**
 * A key's passphrase, or a function that returns it. The function gets the key's name, and is called only if the key
 * needs a passphrase.
 */
export type Passphrase = string | ((key: string) => string | undefined | Promise<string | undefined>);

export async function askFor(passphrase: Passphrase | undefined, key: string): Promise<string | undefined> {
  return typeof passphrase === "function" ? passphrase(key) : passphrase;
}
