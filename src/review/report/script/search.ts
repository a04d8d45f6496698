import type { Batch, Cell } from "../table.js";

/** Searches, filters and pages each table, and keeps that state in the address. */
export function searchTables(signal?: AbortSignal): void {
  interface Searchable {
    lines: Cell;
    text: string;
    /** The text without its digests and UUIDs, in which any short run of digits can be found by chance. */
    words: string;
  }
  interface Entry {
    cells: Searchable[];
    choices: number[][];
  }
  type Term = (cell: Searchable) => boolean;

  const LEAST_DIGITS = 8;
  const opaque = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{16,}/g;
  const folded = (text: string): string => text.normalize("NFKC").toLowerCase();
  const number = (count: number): string => count.toLocaleString("en");

  /** A batch at a time, so that the page answers meanwhile. */
  async function readEntries(root: HTMLElement): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (const block of Array.from(root.querySelectorAll("script"))) {
      if (entries.length > 0) await nextTask();
      const batch: Batch = JSON.parse(block.text);
      const cells = batch.cells.map((lines) => {
        const text = folded(lines.map(([value, , label = ""]) => `${label} ${value}`).join(" "));
        return { lines, text, words: text.replace(opaque, " ") };
      });
      for (const [places, choices] of batch.rows)
        entries.push({ cells: places.map((place) => cells[place] as Searchable), choices });
    }
    return entries;
  }

  /** A timer would be held to one a second in a tab that is not in front. */
  function nextTask(): Promise<unknown> {
    const { port1, port2 } = new MessageChannel();
    return new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
  }

  function add<K extends keyof HTMLElementTagNameMap>(parent: Node, name: K): HTMLElementTagNameMap[K] {
    return parent.appendChild(document.createElement(name));
  }

  function drawRow(body: Node, { cells }: Entry, columns: string[]): void {
    const row = add(body, "tr");
    for (const [column, { lines }] of cells.entries()) {
      const box = add(row, "td");
      box.dataset.label = columns[column];
      for (const [text, style, label] of lines) {
        const line = add(box, "div");
        line.className = style;
        if (label) {
          add(line, "b").textContent = label;
          line.append(" ");
        }
        add(line, "bdi").textContent = text;
        line.append(" ");
      }
    }
  }

  /** The digests in lines of `sha256sum`, `shasum --tag` or `openssl dgst`. Their file names need not be the manifest's. */
  function pastedDigests(query: string): string[] {
    const isPasted = /^\\?(?:[0-9a-f]{32,}\s|[\w/-]+ ?\(.*\) ?= ?[0-9a-f]{32})/.test(query);
    return (isPasted && query.match(/(?<=^|[\s=\\])[0-9a-f]{32,}(?=\s|$)/g)) || [];
  }

  /** A digest matches from its start, and a number matches whole. */
  function termFor(word: string): Term {
    if (/^[0-9a-f]+$/.test(word) && word.length >= LEAST_DIGITS) {
      const start = new RegExp(`(?<![0-9a-f])${word}`);
      return ({ text }) => text.includes(word) && start.test(text);
    }
    if (/^\d+$/.test(word)) {
      const whole = new RegExp(`(?<!\\d)${word}(?!\\d)`);
      return ({ words }) => whole.test(words);
    }
    return word.length < LEAST_DIGITS
      ? ({ words }) => words.includes(word)
      : ({ text }) => text.includes(word);
  }

  /** Words and "phrases", each with its spellings. A digest may be `sha256:…`, `0x…` or have colons between its bytes. */
  function termsOf(query: string): Term[][] {
    const pasted = pastedDigests(query);
    if (pasted.length > 0) return [pasted.map(termFor)];
    return Array.from(query.matchAll(/"([^"]+)"?|[^\s"]+/g), ([word, phrase]) => {
      const digest = /^(?:sha[\w-]*[:;]|0x)?((?:[0-9a-f]{2}:?){2,}[0-9a-f]?)$/.exec(word)?.[1];
      return [...new Set(digest ? [word, digest.replaceAll(":", "")] : [phrase ?? word])].map(termFor);
    });
  }

  const inAddress = (): URLSearchParams =>
    new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");

  function keepInAddress(state: [name: string, value: string][]): void {
    const all = inAddress();
    for (const [name, value] of state) value ? all.set(name, value) : all.delete(name);
    try {
      history.replaceState(null, "", location.href.replace(/(?:#.*)?$/s, String(all) && `#${all}`));
    } catch {
      // A sandboxed frame has no address of its own, and the search works without one.
    }
  }

  async function enliven(root: HTMLElement): Promise<void> {
    const part = <T extends Element>(selector: string): T => root.querySelector(selector) as T;
    const [input, pageInput] = [
      part<HTMLInputElement>("[type=search]"),
      part<HTMLInputElement>(".pager input"),
    ];
    const [previous, next, more] = [".previous", ".next", ".more"].map(part<HTMLElement>) as [
      HTMLElement,
      HTMLElement,
      HTMLElement,
    ];
    const [body, status] = [part<HTMLTableSectionElement>("tbody"), part<HTMLElement>(".status")];
    const menus = Array.from(root.querySelectorAll("select"));
    const columns = Array.from(root.querySelectorAll("th"), (heading) => heading.textContent ?? "");
    const [step, printed] = [Number(root.dataset.screen), Number(root.dataset.print)];
    const [id, firstPage] = [String(root.dataset.table), Number(root.dataset.page)];
    const labelOf = ({ labels }: HTMLSelectElement): string => labels[0]?.textContent ?? "";
    const choiceOf = (menu: HTMLSelectElement): string => (menu.value && menu.selectedOptions[0]?.text) || "";
    const nameOf = (menu: HTMLSelectElement): string => `${id}.${labelOf(menu).toLowerCase()}`;
    status.textContent = "Reading the rows…";
    const entries = await readEntries(root);
    let [matches, page, asked, hint] = [entries, 1, "", ""];

    function draw(rows: Entry[]): void {
      body.replaceChildren();
      for (const entry of rows) drawRow(body, entry, columns);
    }

    function show(wanted: number): void {
      const pages = Math.max(Math.ceil(matches.length / step), 1);
      page = Math.min(Math.max(Math.floor(wanted) || 1, 1), pages);
      const [start, end] = [(page - 1) * step, Math.min(page * step, matches.length)];
      draw(matches.slice(start, end));
      body.dispatchEvent(new Event("rowsdrawn", { bubbles: true }));
      const all = `${number(entries.length)} ${entries.length === 1 ? "row" : "rows"}`;
      const verb = matches.length === 1 ? "matches" : "match";
      status.textContent = asked ? `${number(matches.length)} of ${all} ${verb} ${asked}${hint}` : all;
      if (pages > 1)
        add(status, "span").textContent = `; rows ${number(start + 1)} to ${number(end)} are shown`;
      part<HTMLElement>(".pager").hidden = pages === 1;
      part(".pages").textContent = `of ${number(pages)}`;
      [pageInput.value, pageInput.max] = [String(page), String(pages)];
      // A button that is `disabled` would drop the keyboard's focus.
      previous.setAttribute("aria-disabled", String(page === 1));
      next.setAttribute("aria-disabled", String(page === pages));
      more.hidden = page === pages;
      const cut = root.querySelector(".cut");
      if (!cut) return;
      cut.textContent =
        matches.length > printed
          ? `Only the first ${number(printed)} rows of ${number(matches.length)} are printed. The file holds them all.`
          : "";
    }

    function search(): void {
      const query = folded(input.value).trim();
      const terms = termsOf(query);
      const chosen = menus.flatMap((menu, index) => (menu.value ? { index, place: Number(menu.value) } : []));
      const digests = pastedDigests(query);
      asked = [
        ...(terms.length > 0 ? [`“${digests.join("” or “") || input.value.trim()}”`] : []),
        ...menus.flatMap((menu) => (menu.value ? `${labelOf(menu)}: ${choiceOf(menu)}` : [])),
      ].join(", ");
      matches = asked
        ? entries.filter(
            ({ choices, cells }) =>
              chosen.every(({ index, place }) => choices[index]?.includes(place)) &&
              terms.every((spellings) => spellings.some((term) => cells.some(term))),
          )
        : entries;
      const mayBeDigest = matches.length === 0 && /^[0-9a-f]{3,31}$/.test(query);
      hint = mayBeDigest ? `. A digest is found by its start, from ${LEAST_DIGITS} digits` : "";
    }

    const usualPage = (): number => (asked ? 1 : firstPage);

    function goTo(wanted: number): void {
      show(wanted);
      keepInAddress([
        [`${id}.search`, input.value],
        ...menus.map((menu): [string, string] => [nameOf(menu), choiceOf(menu)]),
        [`${id}.page`, page === usualPage() ? "" : String(page)],
      ]);
    }

    function followAddress(): void {
      const state = inAddress();
      input.value = state.get(`${id}.search`) ?? "";
      for (const menu of menus) {
        const choice = state.get(nameOf(menu));
        menu.value =
          Array.from(menu.options).find(({ value, text }) => value && text === choice)?.value ?? "";
      }
      search();
      show(Number(state.get(`${id}.page`) ?? usualPage()));
      if ([...state.keys()].at(-1)?.startsWith(`${id}.`)) root.scrollIntoView();
    }

    function searchAgain(): void {
      search();
      goTo(usualPage());
    }

    input.addEventListener("input", searchAgain);
    for (const menu of menus) menu.addEventListener("change", searchAgain);
    pageInput.addEventListener("change", () => goTo(Number(pageInput.value)));
    previous.addEventListener("click", () => goTo(page - 1));
    next.addEventListener("click", () => goTo(page + 1));
    more.addEventListener("click", () => {
      goTo(page + 1);
      // The keyboard goes on from the first new row, also where the button is gone.
      body.rows[0]?.setAttribute("tabindex", "-1");
      body.rows[0]?.focus({ preventScroll: true });
      root.scrollIntoView();
    });
    const forPrint = (isOn: boolean): void => (isOn ? draw(matches.slice(0, printed)) : show(page));
    addEventListener("beforeprint", () => forPrint(true), { signal });
    addEventListener("afterprint", () => forPrint(false), { signal });
    matchMedia("print").addEventListener("change", (event) => forPrint(event.matches), { signal });
    addEventListener("hashchange", followAddress, { signal });
    // What was typed while the rows were read wins over the address.
    if (input.value || menus.some(({ value }) => value)) searchAgain();
    else followAddress();
  }

  function start(): void {
    for (const root of Array.from(document.querySelectorAll<HTMLElement>(".searchable"))) void enliven(root);
  }

  // Before the first layout, which then leaves out the rows that are only there for print.
  document.documentElement.classList.add("live");
  if (document.readyState === "loading") addEventListener("DOMContentLoaded", start, { signal });
  else start();
}
