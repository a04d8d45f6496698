import { counted, dataBlock, html, type Markup, visible } from "./markup.js";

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

export interface Table {
  readonly id: string;
  /** What the rows are, in the plural. */
  readonly rowsAre: string;
  readonly columns: readonly string[];
  readonly filters: readonly string[];
  readonly rows: readonly Row[];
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

/** The first rows as HTML, which needs no script, and all rows as data for the search. */
export function tableOf(table: Table): Markup {
  const { id, rowsAre, searchFrom = 10, opensAt = 0 } = table;
  const { rows } = table;
  const used = table.columns.map((_, column) => rows.some(({ cells }) => cells[column]?.length));
  const isUsed = (_: unknown, column: number): boolean => used[column] === true;
  const columns = table.columns.filter(isUsed);
  // Empty columns are dropped from a few rows at a time, since a copy of all rows would be large.
  const slice = (start: number, end: number): Row[] =>
    rows.slice(start, end).map(({ cells, choices }) => ({ cells: cells.filter(isUsed), choices }));
  const written = rows.length > rowLimits.print ? rowLimits.excerpt : rows.length;
  const grid = html`<table class="${id}" aria-labelledby="${id}-title">
    <thead><tr>${columns.map((column) => html`<th scope="col" data-label="${column}">${column}</th>`)}</tr></thead>
    <tbody>${slice(0, written).map((row, index) => rowOf(row, index, columns))}</tbody></table>`;
  if (rows.length < searchFrom) return grid;

  const menus = menusOf(table);
  const blocks = Array.from({ length: Math.ceil(rows.length / rowLimits.batch) }, (_, index) =>
    dataBlock(batchOf(slice(index * rowLimits.batch, (index + 1) * rowLimits.batch), menus)),
  );
  const cut =
    rows.length > written &&
    html`<p class="cut">Only the first ${counted(written, "row")} of ${counted(rows.length)} are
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

function rowOf({ cells }: Row, index: number, columns: readonly string[]): Markup {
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
  readonly places: ReadonlyMap<string, number>;
}

function menusOf({ filters, rows }: Table): Menu[] {
  return filters.flatMap((label, filter) => {
    const places = new Map<string, number>();
    for (const { choices } of rows) {
      for (const choice of choices[filter] ?? []) if (!places.has(choice)) places.set(choice, places.size);
      if (places.size > rowLimits.choices) return [];
    }
    // The first filter is always there, so that every table has the same controls.
    return places.size > 1 || filter === 0 ? { label, filter, places } : [];
  });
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
      menus.map(({ filter, places }) => (row.choices[filter] ?? []).map((one) => places.get(one) as number)),
    ]),
  };
}

function visibleLine([text, style, label]: Line): Line {
  return label ? [visible(text), style, visible(label)] : [visible(text), style];
}
