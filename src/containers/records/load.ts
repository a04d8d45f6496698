import type { Memory } from "../container.js";
import { addRun, type LoadedRun, memoryOf, refuseBeyond32Bits } from "../memory.js";
import type { Source } from "../source.js";
import { RecordScanner, type RecordSyntax } from "./scanner.js";
import { asciiSource } from "./text.js";

const PAGE_SIZE = 32 * 1024;
/** The data of a record is never split between pages. */
const PAGE_ROOM = PAGE_SIZE + 256;
/** 64 MiB of data is kept. The pages after it are decoded again when they are read. */
const KEPT_PAGES = 2048;

export interface RecordFormat extends RecordSyntax {
  /** Where the data starts among a record's bytes; 0 if it has none to load. The checksum ends the data. */
  dataAt(record: RecordScanner): number;
}

/** Keeps the state of one file, such as its base address, while its records are read in order. */
export interface Loader {
  /** Checks a record, and gives the address of its data, if it has any. */
  take(record: RecordScanner): number;
  /** Checks that the file was complete. */
  finish(last: RecordScanner): void;
}

/** The data of some records that follow one another in the file. */
interface Page {
  /** Where the page starts, in the data of all records joined together. */
  readonly offset: number;
  /** Where its first record is in the text, for decoding the page again. */
  readonly position: number;
  readonly line: number;
  length: number;
  /** Missing after the first `KEPT_PAGES`. */
  readonly data?: DataView;
}

/** Checks every record, and notes where its data goes. */
export function loadRecords(source: Source, format: RecordFormat, loader: Loader): Memory {
  const text = asciiSource(source);
  const record = new RecordScanner(text, format);
  const [runs, pages]: [LoadedRun[], Page[]] = [[], []];
  let run: LoadedRun | undefined;
  let page: Page | undefined;
  let size = 0;
  let lastLine = 1;
  while (record.next()) {
    const { line } = record;
    lastLine = line;
    const address = loader.take(record);
    const from = format.dataAt(record);
    const length = record.length - 1 - from;
    if (from === 0 || length === 0) continue;
    if (address + length > 2 ** 32) refuseBeyond32Bits(address, length, { line });
    if (run && run.start + run.length === address) run.length += length;
    else {
      run = { start: address, offset: size, length, at: line };
      addRun(runs, run, { line });
    }
    if (!page || page.length >= PAGE_SIZE) {
      const data = pages.length < KEPT_PAGES ? emptyPage() : undefined;
      page = { offset: size, position: record.position, line, length: 0, data };
      pages.push(page);
    }
    if (page.data) copyData(record, from, page.data, page.length);
    page.length += length;
    size += length;
  }
  record.line = lastLine;
  loader.finish(record);
  return memoryOf(
    runs,
    pagedData(pages, size, (page) => decodePage(text, format, page)),
    "line",
  );
}

/** Includes room for the three extra bytes that `copyData` may write. */
function emptyPage(): DataView {
  return new DataView(new ArrayBuffer(PAGE_ROOM + 3));
}

/** Copies a record's data, and returns the new end in `target`. For so few bytes a loop is faster than a subarray. */
function copyData({ words, length }: RecordScanner, from: number, target: DataView, at: number): number {
  const count = Math.max(0, length - 1 - from);
  for (let done = 0; done < count; done += 4)
    target.setInt32(at + done, words.getInt32(from + done, true), true);
  return at + count;
}

function decodePage(text: Source, format: RecordFormat, { position, line, length }: Page): DataView {
  const record = new RecordScanner(text, format, position, line);
  const data = emptyPage();
  for (let done = 0; done < length && record.next(); ) {
    const from = format.dataAt(record);
    if (from > 0) done = copyData(record, from, data, done);
  }
  return data;
}

function pagedData(pages: readonly Page[], size: number, decode: (page: Page) => DataView): Source {
  let latest: { page: Page; data: DataView } | undefined;
  const dataOf = (page: Page): DataView => {
    if (page.data) return page.data;
    if (latest?.page !== page) latest = { page, data: decode(page) };
    return latest.data;
  };
  return {
    size,
    readInto(target, offset) {
      // No page is longer than PAGE_ROOM, so this guess is never past the page that holds `offset`.
      let index = Math.floor(offset / PAGE_ROOM);
      for (let done = 0; done < target.length; index++) {
        const page = pages[index] as Page;
        const from = offset + done - page.offset;
        if (from >= page.length) continue;
        const count = Math.min(page.length - from, target.length - done);
        target.set(new Uint8Array(dataOf(page).buffer, from, count), done);
        done += count;
      }
    },
  };
}
