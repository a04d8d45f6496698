import { toBase64, utf8Bytes } from "../../core/bytes.js";
import { host } from "../../core/host.js";
import { html, Markup, type MarkupPart } from "./markup.js";
import { addCopyButtons } from "./script/copy.js";
import { followLinks } from "./script/links.js";
import { searchTables } from "./script/search.js";
import { styleSheet } from "./style.js";

export interface Section {
  readonly id: string;
  readonly title: string;
  readonly count?: string;
  /** True for a section of half the width. Two of them stand side by side on a wide screen. */
  readonly half?: boolean;
  /** A warning from this section that is repeated at the top of the page. */
  readonly caution?: MarkupPart;
  readonly body: MarkupPart;
}

export interface Page {
  readonly title: string;
  /** The verdict. */
  readonly top: Markup;
  readonly sections: readonly Section[];
}

/**
 * These run in the browser. The page holds their own source, so each may use nothing from outside its body but
 * types. They build elements and set their text, and never parse HTML. The signal removes their listeners.
 */
export const pageScripts: readonly ((signal?: AbortSignal) => void)[] = [
  searchTables,
  addCopyButtons,
  followLinks,
];

// A browser hashes the text after it has turned CRLF into LF.
const pageScript = pageScripts
  .map((run) => `(${run})();`)
  .join("\n")
  .replace(/\r\n?/g, "\n");

/** How a Content-Security-Policy names an inline script or style sheet. */
export function policyHash(source: string): string {
  return `'sha256-${toBase64(host.crypto.digest("sha-256", utf8Bytes(source)))}'`;
}

/** The start of a page's head. Its policy lets only `style` apply, and forbids all that `allowed` does not name. */
export function drawHead(title: string, style: string, allowed: readonly string[]): Markup {
  const policy = [
    "default-src 'none'",
    ...allowed,
    `style-src ${policyHash(style)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  return html`<meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${new Markup(policy.join("; "))}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <meta name="format-detection" content="telephone=no, date=no, address=no, email=no">
    <title>${title}</title>
    <style>${new Markup(style)}</style>`;
}

export function drawPage({ title, top, sections }: Page): string {
  const links = sections.map(
    ({ id, title, count }) =>
      html`<li><a class="section" href="#${id}">${title}${count && html` <span>${count}</span>`}</a></li>`,
  );
  return html`<!doctype html>
    <html lang="en"><head>${drawHead(title, styleSheet, [`script-src ${policyHash(pageScript)}`])}
    <script>${new Markup(pageScript)}</script>
    </head><body>${top}
    <nav aria-label="Sections"><ul>${links}</ul></nav>
    <main>${sections.map(drawSection)}</main>
    <footer>Written by corimkit. This page is not signed: to rely on it, make it again from the files with the
    SHA-256 given here.</footer><p class="copy-notice" aria-live="polite"></p>
    </body></html>\n`.source;
}

function drawSection({ id, title, count, half, body }: Section): Markup {
  return html`<section id="${id}" aria-labelledby="${id}-title"${half && html` class="half"`}>
    <h2 id="${id}-title">${title}${count && html` <span>${count}</span>`}</h2>${body}</section>\n`;
}

export function linkTo(id: string, title: string): Markup {
  return html`<a class="section" href="#${id}">${title}</a>`;
}

export type Fact = readonly [label: string, value: MarkupPart];

/** A fact without a value is left out. */
export function facts(list: readonly Fact[]): Markup | undefined {
  const known = list.filter(([, value]) => value !== undefined && value !== false && value !== "");
  if (known.length === 0) return undefined;
  return html`<dl>${known.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;
}

export function code(text: string | undefined): Markup | undefined {
  return text === undefined ? undefined : html`<code>${text}</code>`;
}

/** Marks up a name from a file, so that right-to-left text in it cannot reorder the words around it. */
export function name(text: string | undefined): Markup | undefined {
  return text === undefined ? undefined : html`<bdi>${text}</bdi>`;
}
