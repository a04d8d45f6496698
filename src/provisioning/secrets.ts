export const MASK = "***";

/**
 * A secret that is shorter than this is masked only as a whole word. Otherwise it would blank out parts of ordinary
 * words in the server's message.
 */
const DISTINCTIVE_LENGTH = 6;

/** application/x-www-form-urlencoded, escaping the same characters as cocli. */
export function formEncoded(text: string): string {
  return new URLSearchParams({ "": text }).toString().slice(1).replaceAll("%7E", "~").replaceAll("*", "%2A");
}

/** The credentials of one submission. They are masked in any text from a server before it goes into a message. */
export class Secrets {
  private readonly spellings = new Set<string>();

  add(secret: string | undefined): void {
    if (!secret) return;
    const form = formEncoded(secret);
    const inUrls = [
      form,
      form.replaceAll("+", "%20"),
      form.replaceAll("+", "%20").replace(/%2[1789A]/g, decodeURIComponent),
      new URLSearchParams({ "": secret }).toString().slice(1),
    ];
    const misdecoded = Buffer.from(secret).toString("latin1");
    for (const spelling of [secret, misdecoded, JSON.stringify(secret).slice(1, -1), ...inUrls]) {
      this.spellings.add(spelling);
    }
  }

  /** Returns the header value for basic authentication (RFC 7617), and adds it to the secrets. */
  basic(username: string, password: string): string {
    const encoded = Buffer.from(`${username}:${password}`).toString("base64");
    this.add(password);
    this.add(encoded);
    this.add(encoded.replace(/=+$/, ""));
    return `Basic ${encoded}`;
  }

  mask(text: string): string {
    if (this.spellings.size === 0) return text;
    // The longest first, since one secret may be part of another.
    const patterns = [...this.spellings]
      .sort((a, b) => b.length - a.length)
      .map((secret) => {
        const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
        return secret.length < DISTINCTIVE_LENGTH ? `(?<!\\w)${literal}(?!\\w)` : literal;
      });
    return text.replace(new RegExp(patterns.join("|"), "g"), MASK);
  }
}
