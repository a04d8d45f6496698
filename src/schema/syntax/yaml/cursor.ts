/** Thrown where the text leaves the YAML that the quick reader knows. The text may be valid or not. */
export class Unfamiliar extends Error {}

/** The characters of YAML's syntax. Every line ends with LF, since text is decoded that way. */
export const [TAB, LF, SPACE, EXCLAMATION, DOUBLE_QUOTE, HASH, AMPERSAND] = [9, 10, 32, 33, 34, 35, 38];
export const [SINGLE_QUOTE, ASTERISK, COMMA, DASH, COLON, GREATER] = [39, 42, 44, 45, 58, 62];
export const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, BAR, CLOSE_BRACE] = [91, 93, 123, 124, 125];
/** Stands for a character past the end of the text, and for the column of a line past the end of the document. */
export const END = -1;

export function isBlank(code: number): boolean {
  return code === SPACE || code === LF || code === TAB || code === END;
}

export function isFlowIndicator(code: number): boolean {
  return (
    code === COMMA ||
    code === OPEN_BRACKET ||
    code === CLOSE_BRACKET ||
    code === OPEN_BRACE ||
    code === CLOSE_BRACE
  );
}

/** A place in YAML text, which moves over white space and comments. */
export class YamlCursor {
  at = 0;
  /** The indentation of the line that `nextLine` stopped at, or END. */
  column = END;
  /** The least indentation of the comment lines that `nextLine` passed. */
  commentColumn = Infinity;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {}

  code(index: number = this.at): number {
    return index < this.text.length ? this.text.charCodeAt(index) : END;
  }

  /** Whether an indicator such as `-` or `:` stands at `index`, with white space after it. */
  isIndicator(code: number, index: number = this.at): boolean {
    return this.code(index) === code && isBlank(this.code(index + 1));
  }

  /** Whether a line starts with `---` or `...`. */
  isDocumentMarker(lineStart: number): boolean {
    const { text } = this;
    return (
      (text.startsWith("---", lineStart) || text.startsWith("...", lineStart)) &&
      isBlank(this.code(lineStart + 3))
    );
  }

  afterSpaces(from: number): number {
    let index = from;
    while (this.code(index) === SPACE) index++;
    return index;
  }

  afterSpacesAndTabs(from: number): number {
    let index = from;
    for (let code = this.code(index); code === SPACE || code === TAB; ) code = this.code(++index);
    return index;
  }

  endOfLine(from: number): number {
    const end = this.text.indexOf("\n", from);
    return end < 0 ? this.text.length : end;
  }

  /** Moves over white space and a comment, and tells whether that was the rest of the line. */
  reachesLineEnd(): boolean {
    this.at = this.afterSpacesAndTabs(this.at);
    if (this.code() === HASH && isBlank(this.code(this.at - 1))) this.at = this.endOfLine(this.at);
    return this.code() === LF || this.code() === END;
  }

  /** Requires that the line has no more content, and moves to the next content. */
  finishLine(): void {
    if (!this.reachesLineEnd()) throw new Unfamiliar();
    this.nextLine(this.at + 1);
  }

  /** Moves to the first content at or after the start of a line. */
  nextLine(from: number): void {
    this.commentColumn = Infinity;
    for (let lineStart = from; ; lineStart = this.at + 1) {
      this.at = this.afterSpaces(lineStart);
      this.column = this.at - lineStart;
      if (this.code() === TAB) {
        this.at = this.afterSpacesAndTabs(this.at);
        if (this.code() !== LF && this.code() !== HASH) throw new Unfamiliar();
        this.commentColumn = Math.min(this.commentColumn, this.column);
      }
      if (this.code() === HASH) {
        this.commentColumn = Math.min(this.commentColumn, this.column);
        this.at = this.endOfLine(this.at);
      }
      if (this.code() !== LF) break;
    }
    if (this.code() === END || (this.column === 0 && this.isDocumentMarker(this.at))) this.column = END;
  }

  /**
   * Moves to the next content inside brackets. Its line must be indented past the enclosing block, whose column is
   * `parent`. Only the outermost closing bracket may stand in that column.
   */
  nextInFlow(parent: number, isOutermost: boolean): number {
    while (this.reachesLineEnd()) {
      if (this.code() === END) throw new Unfamiliar();
      const lineStart = this.at + 1;
      const column = this.afterSpaces(lineStart) - lineStart;
      this.at = this.afterSpacesAndTabs(lineStart + column);
      const code = this.code();
      if (code === LF || code === HASH) continue;
      const closes = isOutermost && (code === CLOSE_BRACKET || code === CLOSE_BRACE);
      if (column < (closes ? parent : parent + 1)) throw new Unfamiliar();
      if (column === 0 && this.isDocumentMarker(this.at)) throw new Unfamiliar();
    }
    return this.code();
  }
}
