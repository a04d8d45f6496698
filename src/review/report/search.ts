import type { Batch, Cell } from "./table.js";

/**
 * Runs in the browser: the page holds this function's own source, so it may use nothing from outside its body
 * but types. It builds elements and sets their text, and never parses HTML.
 */
export function searchTables(): void {
  interface Entry {
    cells: Cell[];
    choices: number[][];
    text: string;
  }

  const folded = (text: string): string => text.normalize("NFKC").toLowerCase();
  const number = (count: number): string => count.toLocaleString("en");

  /** A batch at a time, so that the page answers meanwhile. */
  async function readEntries(root: HTMLElement): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (const block of Array.from(root.querySelectorAll("script"))) {
      if (entries.length > 0) await nextTask();
      const { cells, rows }: Batch = JSON.parse(block.text);
      const texts = cells.map((cell) =>
        folded(cell.map(([text, , label = ""]) => `${label} ${text}`).join(" ")),
      );
      for (const [places, choices] of rows) {
        const text = places.map((place) => texts[place]).join("\n");
        entries.push({ cells: places.map((place) => cells[place] ?? []), choices, text });
      }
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
    for (const [column, cell] of cells.entries()) {
      const box = add(row, "td");
      box.dataset.label = columns[column];
      for (const [text, style, label] of cell) {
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

  /** Words and "phrases". A digest may be pasted as `sha256:…`, `0x…` or with colons between its bytes. */
  function termsOf(query: string): string[][] {
    return Array.from(folded(query).matchAll(/"([^"]+)"?|[^\s"]+/g), ([word, phrase]) => {
      const digest = /^(?:sha[\w-]*[:;]|0x)?((?:[0-9a-f]{2}:?){2,}[0-9a-f]?)$/.exec(word)?.[1];
      return digest ? [word, digest.replaceAll(":", "")] : [phrase ?? word];
    });
  }

  async function enliven(root: HTMLElement): Promise<void> {
    const part = <T extends Element>(selector: string): T => root.querySelector(selector) as T;
    const [input, more] = [part<HTMLInputElement>("input"), part<HTMLButtonElement>(".more")];
    const [body, status] = [part<HTMLTableSectionElement>("tbody"), part<HTMLElement>(".status")];
    const menus = Array.from(root.querySelectorAll("select"));
    const columns = Array.from(root.querySelectorAll("th"), (heading) => heading.textContent ?? "");
    const [step, printed] = [Number(root.dataset.screen), Number(root.dataset.print)];
    status.textContent = "Reading the rows…";
    const entries = await readEntries(root);
    let [matches, shown, asked] = [entries, step, ""];

    function drawUpTo(count: number): void {
      const drawn = body.rows.length;
      for (const entry of matches.slice(drawn, count)) drawRow(body, entry, columns);
      for (const [index, row] of Array.from(body.rows).entries())
        row.classList.toggle("later", index >= shown);
    }

    function show(): void {
      drawUpTo(shown);
      const all = `${number(entries.length)} ${entries.length === 1 ? "row" : "rows"}`;
      const verb = matches.length === 1 ? "matches" : "match";
      status.textContent = asked ? `${number(matches.length)} of ${all} ${verb} ${asked}` : all;
      more.hidden = matches.length <= shown;
      if (!more.hidden) add(status, "span").textContent = `; the first ${number(shown)} are shown`;
      more.textContent = `Show ${number(Math.min(step, Math.max(matches.length - shown, 0)))} more`;
      const cut = root.querySelector(".cut");
      if (!cut) return;
      const most = Math.max(printed, shown);
      cut.textContent =
        matches.length > most
          ? `Only the first ${number(most)} rows of ${number(matches.length)} are printed. The file holds them all.`
          : "";
    }

    function search(): void {
      const terms = termsOf(input.value);
      const chosen = menus.flatMap((menu, index) => (menu.value ? { index, place: Number(menu.value) } : []));
      const now = [
        ...(terms.length > 0 ? [`“${input.value.trim()}”`] : []),
        ...menus.flatMap(({ value, labels, selectedOptions }) =>
          value ? `${labels[0]?.textContent}: ${selectedOptions[0]?.text}` : [],
        ),
      ].join(", ");
      if (now || asked) {
        matches = entries.filter(
          ({ choices, text }) =>
            chosen.every(({ index, place }) => choices[index]?.includes(place)) &&
            terms.every((spellings) => spellings.some((spelling) => text.includes(spelling))),
        );
        body.replaceChildren();
      }
      [shown, asked] = [step, now];
      show();
    }

    input.addEventListener("input", search);
    for (const menu of menus) menu.addEventListener("change", search);
    more.addEventListener("click", () => {
      const first = shown;
      shown += step;
      show();
      // The keyboard goes on from the first new row, also where the button is gone.
      body.rows[first]?.setAttribute("tabindex", "-1");
      body.rows[first]?.focus();
    });
    addEventListener("beforeprint", () => drawUpTo(printed));
    matchMedia("print").addEventListener("change", () => drawUpTo(printed));
    search();
  }

  // Before the first layout, which then leaves out the rows that are only there for print.
  document.documentElement.classList.add("live");
  addEventListener("DOMContentLoaded", () => {
    for (const root of Array.from(document.querySelectorAll<HTMLElement>(".searchable"))) void enliven(root);
  });
}
