import { counted, html, jsonBlock, type Markup, visible } from "./markup.js";

/** A class of the style sheet. */
export type LineStyle =
  | "plain"
  | "brief"
  | "strong"
  | "minor"
  | "code"
  | "good"
  | "bad"
  | "caution"
  | "neutral"
  | "removed"
  | "added";
export type Line = readonly [text: string, style: LineStyle, label?: string];
export type Cell = readonly Line[];

export interface Row {
  readonly cells: readonly Cell[];
  /** For each filter of the table, the choices that keep this row. */
  readonly choices: readonly (readonly string[])[];
}

export interface TableLayout {
  readonly id: string;
  /** What the rows are, in the plural. */
  readonly rowsAre: string;
  readonly columns: readonly string[];
  readonly filters: readonly string[];
  /** A table with fewer rows is read at a glance, and gets no search. */
  readonly searchFrom?: number;
  /** The row whose page is shown first. */
  readonly opensAt?: number;
}

/** Some rows, as the page's script gets them. A row has indexes into `cells`, and into the choices of each menu. */
export interface Batch {
  cells: Cell[];
  rows: [cells: number[], choices: number[][]][];
}

const rowLimits = {
  /** On one page of the screen. */
  screen: 100,
  /** In print. A table with up to this many rows has them all as HTML too. */
  print: 5000,
  /** As HTML, in a larger table. It is cut anyway, and fewer rows make it open sooner. */
  excerpt: 500,
  /** Parsed in one task of the browser. Larger batches outlive the young heap while they are written. */
  batch: 500,
  /** A longer menu is slow to open and no help; the search does its job. */
  choices: 500,
};

export function tableOf({ rows, ...layout }: TableLayout & { readonly rows: readonly Row[] }): Markup {
  const table = new TableWriter(layout);
  for (const row of rows) table.add(row);
  return table.draw();
}

/**
 * Writes a table: its first rows as HTML, which needs no script, and all its rows as data for the search.
 * Each row is turned into JSON as it is added, which takes far less memory than its arrays do.
 */
export class TableWriter {
  length = 0;
  /** The cells of each row that may be written as HTML. */
  private readonly firstRows: string[] = [];
  /** The two parts of each finished batch, still with every column and filter. */
  private readonly batches: Record<keyof Batch, string>[] = [];
  /** The batch that is being filled: the position of each distinct cell, and the rows. */
  private cells = new Map<string, number>();
  private rows: string[] = [];
  private readonly usedColumns = new Set<number>();
  private readonly menus: Menu[];

  constructor(private readonly layout: TableLayout) {
    this.menus = layout.filters.map((label, filter) => ({ label, filter, places: new Map() }));
  }

  add({ cells, choices }: Row): void {
    if (++this.length <= rowLimits.print) this.firstRows.push(JSON.stringify(cells));
    for (const [column, cell] of cells.entries()) if (cell.length > 0) this.usedColumns.add(column);
    const row: Batch["rows"][number] = [
      cells.map((cell) => placeIn(this.cells, JSON.stringify(cell.map(visibleLine)))),
      this.menus.map(({ filter, places }) =>
        places.size > rowLimits.choices ? [] : (choices[filter] ?? []).map((one) => placeIn(places, one)),
      ),
    ];
    if (this.rows.push(JSON.stringify(row)) === rowLimits.batch) this.finishBatch();
  }

  draw(): Markup {
    const { id, searchFrom = 10 } = this.layout;
    const isUsed = (_: unknown, column: number): boolean => this.usedColumns.has(column);
    const columns = this.layout.columns.filter(isUsed);
    const written =
      this.length > rowLimits.print ? this.firstRows.slice(0, rowLimits.excerpt) : this.firstRows;
    const grid = html`<table class="${id}" aria-labelledby="${id}-title">
      <thead><tr>${columns.map((column) => html`<th scope="col" data-label="${column}">${column}</th>`)}</tr></thead>
      <tbody>${written.map((cells, index) => rowOf((JSON.parse(cells) as Cell[]).filter(isUsed), index, columns))}</tbody></table>`;
    if (this.length < searchFrom) return grid;

    this.finishBatch();
    // The first filter is shown even with one choice, so that every table has the same controls.
    const menus = this.menus.filter(
      ({ filter, places: { size } }) => size <= rowLimits.choices && (size > 1 || filter === 0),
    );
    const blocks = this.batches.map(({ cells, rows }) => {
      const kept = (JSON.parse(`[${rows}]`) as Batch["rows"]).map(([places, choices]) => [
        places.filter(isUsed),
        menus.map(({ filter }) => choices[filter]),
      ]);
      return jsonBlock('{"cells":[', cells, '],"rows":', JSON.stringify(kept), "}");
    });
    return searchable(this.layout, grid, { all: this.length, written: written.length }, menus, blocks);
  }

  private finishBatch(): void {
    if (this.rows.length === 0) return;
    this.batches.push({ cells: [...this.cells.keys()].join(), rows: this.rows.join() });
    [this.cells, this.rows] = [new Map(), []];
  }
}

/** The position of a text among those seen so far. A new one goes at the end. */
function placeIn(places: Map<string, number>, text: string): number {
  const place = places.get(text) ?? places.size;
  if (place === places.size) places.set(text, place);
  return place;
}

function searchable(
  { id, rowsAre, opensAt = 0 }: TableLayout,
  grid: Markup,
  { all, written }: { all: number; written: number },
  menus: readonly Menu[],
  blocks: readonly Markup[],
): Markup {
  const cut =
    all > written &&
    html`<p class="cut">Only the first ${counted(written, "row")} of ${counted(all)} are
      shown. The HTML file holds them all, for its search.</p>`;
  return html`<div class="searchable" data-table="${id}" data-page="${Math.floor(opensAt / rowLimits.screen) + 1}"
    data-screen="${rowLimits.screen}" data-print="${rowLimits.print}">
    <div class="controls" role="search" aria-label="${rowsAre}">
    <div class="wide"><label for="${id}-search">Search ${rowsAre}</label>
    <input id="${id}-search" type="search" autocomplete="off" autocapitalize="off" spellcheck="false"
      placeholder="Words, a digest or a line of sha256sum"></div>
    ${menus.map((menu) => menuOf(menu, id))}</div>
    <div class="position"><p class="status" role="status"></p>
    <div class="pager" role="group" aria-label="Pages of ${rowsAre}" hidden><button type="button" class="previous">Previous</button>
    <label>Page <input type="number" min="1" inputmode="numeric" autocomplete="off"></label> <span class="pages"></span>
    <button type="button" class="next">Next</button></div></div>${cut}${grid}
    <button type="button" class="more" hidden>Go on to the next rows</button>
    ${blocks}</div>`;
}

function rowOf(cells: readonly Cell[], index: number, columns: readonly string[]): Markup {
  const lineOf = ([text, style, label]: Line): Markup =>
    html`<div class="${style}">${label && html`<b>${label}</b> `}<bdi>${text}</bdi> </div>`;
  const drawn = cells.map(
    (cell, column) => html`<td data-label="${columns[column]}">${cell.map(lineOf)}</td>`,
  );
  return html`<tr${index >= rowLimits.screen && html` class="later"`}>${drawn}</tr>\n`;
}

interface Menu {
  readonly label: string;
  /** Which of a row's lists of choices it looks at. */
  readonly filter: number;
  /** The position of each choice. It stops growing once the menu is too long to be shown. */
  readonly places: Map<string, number>;
}

function menuOf({ label, filter, places }: Menu, table: string): Markup {
  const id = `${table}-filter-${filter}`;
  const options = [...places].map(([choice, place]) => html`<option value="${place}">${choice}</option>`);
  return html`<div><label for="${id}">${label}</label>
    <select id="${id}" autocomplete="off"><option value="">All</option>${options}</select></div>`;
}

function visibleLine([text, style, label]: Line): Line {
  return label ? [visible(text), style, visible(label)] : [visible(text), style];
}
