// Reads the YAML that templates are written in, in one pass and with no syntax tree. What it accepts, it must read
// exactly as the full reader does. So where it is in any doubt it throws Unfamiliar, and the full reader decides.
// It leaves these to the full reader: `?` keys, tags other than `!!str`, and anchors or tags on keys.
import type { Builder } from "./builder.js";
import {
  AMPERSAND,
  ASTERISK,
  BAR,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DASH,
  END,
  EXCLAMATION,
  GREATER,
  isBlank,
  isFlowIndicator,
  OPEN_BRACE,
  OPEN_BRACKET,
  TAB,
  Unfamiliar,
  type YamlCursor,
} from "./cursor.js";
import { emptyMapping, faults, plainValue, withMerged } from "./rules.js";
import {
  closingQuote,
  endOfPlainLine,
  readBlockScalar,
  readPlain,
  readQuoted,
  startsPlain,
  startsQuoted,
} from "./scalars.js";

/** YAML allows 1024 characters from the start of a key to its colon. */
const LONGEST_KEY = 1000;
const versionDirective = /%YAML 1\.[12]\n(?=---[ \n])/y;

/** What stands before a value in block style. It decides where a collection may begin. */
type Lead = "key" | "dash" | "anchor after dash";

/** In every method, `parent` is the column of the enclosing block collection, or END at the top. */
export class QuickReader {
  constructor(
    private readonly cursor: YamlCursor,
    private readonly builder: Builder,
  ) {}

  document(): unknown {
    const { cursor } = this;
    this.builder.entry(0);
    cursor.nextLine(0);
    versionDirective.lastIndex = cursor.at;
    if (cursor.column === 0 && versionDirective.test(cursor.text))
      cursor.nextLine(versionDirective.lastIndex);
    const hasMarker = this.skipMarker("---");
    const isOnMarkerLine = hasMarker && !cursor.reachesLineEnd();
    if (hasMarker && !isOnMarkerLine) cursor.finishLine();
    if (!isOnMarkerLine && cursor.column === END) throw new Unfamiliar();
    const root = isOnMarkerLine ? this.valueOnLine(END) : this.blockNode(END, cursor.column);
    if (this.skipMarker("...")) cursor.finishLine();
    if (cursor.code() !== END) throw new Unfamiliar();
    return root;
  }

  private skipMarker(marker: string): boolean {
    const { cursor } = this;
    if (cursor.column !== END || !cursor.text.startsWith(marker, cursor.at)) return false;
    cursor.at += marker.length;
    return true;
  }

  /** Reads what follows a colon or a dash. Like all of block style, it ends at the content of a later line. */
  private blockValue(parent: number, lead: Lead, hasAnchor = false): unknown {
    const { cursor } = this;
    const afterLead = cursor.at;
    cursor.at = cursor.afterSpaces(afterLead);
    if (lead !== "key" && cursor.code() === TAB) throw new Unfamiliar();
    this.builder.outline.valueStartsAt(cursor.at);
    if (cursor.reachesLineEnd()) return this.valueBelow(parent, lead, hasAnchor);
    if (cursor.code() === AMPERSAND && !hasAnchor) {
      const next = lead === "dash" ? "anchor after dash" : lead;
      return this.builder.anchored(this.anchorName(), () => this.blockValue(parent, next, true));
    }
    if (hasAnchor && cursor.code() === ASTERISK) throw new Unfamiliar();
    if (lead !== "dash") return this.valueOnLine(parent);
    return this.blockNode(parent, parent + 1 + cursor.at - afterLead);
  }

  private valueBelow(parent: number, lead: Lead, hasAnchor: boolean): unknown {
    const { cursor } = this;
    cursor.finishLine();
    const { column } = cursor;
    // A list may stand in the column of its key.
    if (column === parent && lead === "key" && cursor.isIndicator(DASH)) return this.blockList(column);
    if (column <= parent) return undefined;
    if (hasAnchor && cursor.code() === ASTERISK) throw new Unfamiliar();
    // After a comment that is indented less, the yaml package lets a scalar run on into the lines that follow it.
    return this.blockNode(parent, column, cursor.commentColumn > parent);
  }

  private blockNode(parent: number, column: number, mayBeInline = true): unknown {
    const { cursor } = this;
    this.builder.outline.valueStartsAt(cursor.at);
    if (cursor.isIndicator(DASH)) return this.blockList(column);
    if (this.colonOfKey() !== END) return this.blockMapping(column);
    if (!mayBeInline) throw new Unfamiliar();
    return this.valueOnLine(parent);
  }

  /** A value that is no block collection. */
  private valueOnLine(parent: number): unknown {
    const { cursor } = this;
    if (cursor.code() === BAR || cursor.code() === GREATER) {
      if (parent === END) throw new Unfamiliar();
      return readBlockScalar(cursor, parent);
    }
    const value = this.flowNode(parent, 0);
    cursor.finishLine();
    return value;
  }

  private blockList(column: number): unknown[] {
    const { cursor, builder } = this;
    const list: unknown[] = [];
    builder.openCollection();
    do {
      builder.entry(cursor.at++);
      list.push(this.blockValue(column, "dash"));
    } while (cursor.column === column && cursor.isIndicator(DASH));
    if (cursor.column > column) throw new Unfamiliar();
    builder.closeCollection();
    return trimmed(list);
  }

  private blockMapping(column: number): Record<string, unknown> {
    const { cursor, builder } = this;
    const mapping = emptyMapping();
    let merges = false;
    builder.openCollection();
    do {
      const colon = this.colonOfKey();
      if (colon === END) throw new Unfamiliar();
      const start = cursor.at;
      const key = this.scalar(column, false);
      merges = this.addKey(mapping, key, start) || merges;
      cursor.at = colon + 1;
      mapping[key] = this.blockValue(column, "key");
    } while (cursor.column === column);
    if (cursor.column > column) throw new Unfamiliar();
    builder.closeCollection();
    return merges ? withMerged(mapping) : mapping;
  }

  /** If a key on one line starts here, the index of its colon. Otherwise END. */
  private colonOfKey(inFlow = false): number {
    const { cursor } = this;
    const isQuoted = startsQuoted(cursor.code());
    let end = 0;
    if (isQuoted) end = closingQuote(cursor, cursor.at) + 1;
    else if (startsPlain(cursor, inFlow)) end = endOfPlainLine(cursor, cursor.at, inFlow);
    const colon = cursor.afterSpaces(end);
    if (end === 0 || cursor.code(colon) !== COLON || colon - cursor.at > LONGEST_KEY) return END;
    if (!isQuoted) return colon;
    const isOnOneLine = !cursor.text.slice(cursor.at, end).includes("\n");
    return isOnOneLine && (inFlow || isBlank(cursor.code(colon + 1))) ? colon : END;
  }

  /** The name after an `&` or a `*`. */
  private name(): string {
    const { cursor } = this;
    const start = ++cursor.at;
    while (!isBlank(cursor.code()) && !isFlowIndicator(cursor.code())) cursor.at++;
    if (cursor.at === start || cursor.code(cursor.at - 1) === COLON) throw new Unfamiliar();
    return cursor.text.slice(start, cursor.at);
  }

  private anchorName(): string {
    const name = this.name();
    if (!isBlank(this.cursor.code())) throw new Unfamiliar();
    return name;
  }

  /** Reads a scalar, an alias or a collection in brackets. `brackets` counts those that are open around it. */
  private flowNode(parent: number, brackets: number): unknown {
    const { cursor, builder } = this;
    const [start, code] = [cursor.at, cursor.code()];
    if (code === EXCLAMATION && cursor.text.startsWith("!!str ", start)) {
      cursor.at = cursor.afterSpaces(start + "!!str".length);
      builder.outline.valueStartsAt(cursor.at);
      return this.scalar(parent, brackets > 0);
    }
    builder.outline.valueStartsAt(start);
    if (code === OPEN_BRACKET) return this.flowList(parent, brackets + 1);
    if (code === OPEN_BRACE) return this.flowMapping(parent, brackets + 1);
    if (code === ASTERISK) return builder.alias(this.name(), start);
    const text = this.scalar(parent, brackets > 0);
    return startsQuoted(code) ? text : plainValue(text);
  }

  private scalar(parent: number, inFlow: boolean): string {
    const { cursor } = this;
    if (startsQuoted(cursor.code())) return readQuoted(cursor, parent);
    if (!startsPlain(cursor, inFlow)) throw new Unfamiliar();
    return readPlain(cursor, parent, inFlow);
  }

  /** A value inside brackets, which may have an anchor. */
  private flowValue(parent: number, brackets: number): unknown {
    const { cursor } = this;
    if (cursor.code() !== AMPERSAND) return this.flowNode(parent, brackets);
    return this.builder.anchored(this.anchorName(), () => {
      if (cursor.nextInFlow(parent, false) === ASTERISK) throw new Unfamiliar();
      return this.flowNode(parent, brackets);
    });
  }

  /** Moves past the opening bracket or a comma to the next entry, or else past the closing bracket. */
  private hasFlowEntry(closing: number, parent: number, brackets: number): boolean {
    const { cursor } = this;
    if (cursor.code() !== closing) {
      cursor.at++;
      if (cursor.nextInFlow(parent, brackets === 1) !== closing) return true;
    }
    cursor.at++;
    return false;
  }

  private finishFlowEntry(closing: number, parent: number, brackets: number): void {
    const code = this.cursor.nextInFlow(parent, brackets === 1);
    if (code !== COMMA && code !== closing) throw new Unfamiliar();
  }

  private flowList(parent: number, brackets: number): unknown[] {
    const { cursor, builder } = this;
    const list: unknown[] = [];
    builder.openCollection();
    while (this.hasFlowEntry(CLOSE_BRACKET, parent, brackets)) {
      builder.entry(cursor.at);
      const isPair = this.colonOfKey(true) !== END;
      list.push(isPair ? this.flowPair(parent, brackets) : this.flowValue(parent, brackets));
      this.finishFlowEntry(CLOSE_BRACKET, parent, brackets);
    }
    builder.closeCollection();
    return trimmed(list);
  }

  /** In a list, `key: value` is a mapping with one entry. */
  private flowPair(parent: number, brackets: number): Record<string, unknown> {
    const mapping = emptyMapping();
    this.builder.openCollection();
    const merges = this.flowEntry(mapping, parent, brackets);
    this.builder.closeCollection();
    return merges ? withMerged(mapping) : mapping;
  }

  private flowMapping(parent: number, brackets: number): Record<string, unknown> {
    const mapping = emptyMapping();
    let merges = false;
    this.builder.openCollection();
    while (this.hasFlowEntry(CLOSE_BRACE, parent, brackets)) {
      merges = this.flowEntry(mapping, parent, brackets) || merges;
      this.finishFlowEntry(CLOSE_BRACE, parent, brackets);
    }
    this.builder.closeCollection();
    return merges ? withMerged(mapping) : mapping;
  }

  /** Reads one entry into a mapping, and tells whether its key is the merge key. The value may be left out. */
  private flowEntry(mapping: Record<string, unknown>, parent: number, brackets: number): boolean {
    const { cursor, builder } = this;
    const [start, first] = [cursor.at, cursor.code()];
    const isCollection = first === OPEN_BRACE || first === OPEN_BRACKET;
    if (isCollection) builder.fault ??= faults.keyIsNotText(start);
    const key = isCollection ? "" : this.scalar(parent, true);
    const merges = this.addKey(mapping, key, start);
    if (isCollection) this.flowNode(parent, brackets);
    let value: unknown;
    if (cursor.nextInFlow(parent, brackets === 1) === COLON) {
      // Only after quotes or brackets, as in JSON, may a value touch its colon.
      const next = cursor.code(++cursor.at);
      if (!isCollection && !startsQuoted(first) && !isBlank(next) && !isFlowIndicator(next))
        throw new Unfamiliar();
      const code = cursor.nextInFlow(parent, brackets === 1);
      if (code !== COMMA && code !== CLOSE_BRACE && code !== CLOSE_BRACKET)
        value = this.flowValue(parent, brackets);
    }
    mapping[key] = value;
    return merges;
  }

  /** Starts the entry of a key that was just read, and tells whether it is the merge key. */
  private addKey(mapping: Record<string, unknown>, key: string, start: number): boolean {
    if (key in mapping) this.builder.fault ??= faults.duplicateKey(key, start);
    this.builder.entry(start, key);
    return key === "<<" && !startsQuoted(this.cursor.code(start));
  }
}

/** An array that grew by `push` has room for sixteen more items, and most lists have one. A copy has none to spare. */
function trimmed(list: unknown[]): unknown[] {
  return list.slice();
}
