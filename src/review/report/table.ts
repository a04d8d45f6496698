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

/** Some rows, as the script gets them. A cell that repeats is there once, and a choice is its place in the menu. */
export interface Batch {
  cells: Cell[];
  rows: [cells: number[], choices: number[][]][];
}

const rowLimits = {
  /** On one page of the screen. */
  screen: 100,
  /** In print. A table up to this size is whole in the HTML. */
  print: 5000,
  /** In the HTML of a larger one, which is cut anyway and opens sooner so. */
  excerpt: 500,
  /** Parsed in one task of the browser. */
  batch: 2000,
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
 * Rows are turned into text a batch at a time, so that those of a large table are never all in memory.
 */
export class TableWriter {
  length = 0;
  private readonly firstRows: Row[] = [];
  private pending: Row[] = [];
  /** The two parts of each batch as JSON, still with every column and filter. */
  private readonly batches: Record<keyof Batch, string>[] = [];
  private readonly usedColumns = new Set<number>();
  private readonly menus: Menu[];

  constructor(private readonly layout: TableLayout) {
    this.menus = layout.filters.map((label, filter) => ({ label, filter, places: new Map() }));
  }

  add(row: Row): void {
    if (++this.length <= rowLimits.print) this.firstRows.push(row);
    for (const [column, cell] of row.cells.entries()) if (cell.length > 0) this.usedColumns.add(column);
    if (this.pending.push(row) === rowLimits.batch) this.finishBatch();
  }

  draw(): Markup {
    const { id, searchFrom = 10 } = this.layout;
    const isUsed = (_: unknown, column: number): boolean => this.usedColumns.has(column);
    const columns = this.layout.columns.filter(isUsed);
    const written =
      this.length > rowLimits.print ? this.firstRows.slice(0, rowLimits.excerpt) : this.firstRows;
    const grid = html`<table class="${id}" aria-labelledby="${id}-title">
      <thead><tr>${columns.map((column) => html`<th scope="col" data-label="${column}">${column}</th>`)}</tr></thead>
      <tbody>${written.map(({ cells }, index) => rowOf(cells.filter(isUsed), index, columns))}</tbody></table>`;
    if (this.length < searchFrom) return grid;

    this.finishBatch();
    // The first filter is shown even with one choice, so that every table has the same controls.
    const menus = this.menus.filter(
      ({ filter, places: { size } }) => size <= rowLimits.choices && (size > 1 || filter === 0),
    );
    const blocks = this.batches.map(({ cells, rows }) => {
      const kept = (JSON.parse(rows) as Batch["rows"]).map(([places, choices]) => [
        places.filter(isUsed),
        menus.map(({ filter }) => choices[filter]),
      ]);
      return jsonBlock('{"cells":', cells, ',"rows":', JSON.stringify(kept), "}");
    });
    return searchable(this.layout, grid, { all: this.length, written: written.length }, menus, blocks);
  }

  private finishBatch(): void {
    if (this.pending.length === 0) return;
    const { cells, rows } = batchOf(this.pending, this.menus);
    this.batches.push({ cells: JSON.stringify(cells), rows: JSON.stringify(rows) });
    this.pending = [];
  }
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

function placeInMenu({ places }: Menu, choice: string): number {
  if (!places.has(choice) && places.size <= rowLimits.choices) places.set(choice, places.size);
  return places.get(choice) ?? 0;
}

function menuOf({ label, filter, places }: Menu, table: string): Markup {
  const id = `${table}-filter-${filter}`;
  const options = [...places].map(([choice, place]) => html`<option value="${place}">${choice}</option>`);
  return html`<div><label for="${id}">${label}</label>
    <select id="${id}" autocomplete="off"><option value="">All</option>${options}</select></div>`;
}

function batchOf(rows: readonly Row[], menus: readonly Menu[]): Batch {
  const cells: Cell[] = [];
  const known = new Map<string | Cell, number>();
  const placeOf = (cell: Cell): number => {
    const seen = known.get(cell);
    if (seen !== undefined) return seen;
    const key = JSON.stringify(cell);
    const place = known.get(key) ?? cells.push(cell.map(visibleLine)) - 1;
    known.set(key, place).set(cell, place);
    return place;
  };
  return {
    cells,
    rows: rows.map((row) => [
      row.cells.map(placeOf),
      menus.map((menu) => (row.choices[menu.filter] ?? []).map((choice) => placeInMenu(menu, choice))),
    ]),
  };
}

function visibleLine([text, style, label]: Line): Line {
  return label ? [visible(text), style, visible(label)] : [visible(text), style];
}
