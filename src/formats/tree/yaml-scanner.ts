import { checkLength } from '../refuse.js';

/** Thrown where the text is not simple YAML, which leaves open whether it is YAML at all. */
export class NotSimple extends Error {
  constructor(readonly line: number) {
    super();
  }
}

const PLAIN_START = /[^\s\-?:,[\]{}#&*!|>'"%@`]|-[\w.]/y;
const ANCHOR_NAME = /[\w-]+(?=[ \n,\]}]|$)/y;
const DOCUMENT_MARK = /(?:---|\.\.\.)/y;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|U(000[\da-fA-F]{5})|[^]?)/g;
const ESCAPED: Record<string, string> = { '\\"': '"', '\\\\': '\\', '\\/': '/', '\\n': '\n', '\\t': '\t' };

const isBlank = (character: string | undefined): boolean =>
  character === ' ' || character === '\n' || character === undefined;
const isFlowMark = (character: string): boolean =>
  character === ',' || character === '}' || character === ']' || character === '{' || character === '[';

/** A cursor that reads the scalars, blanks and comments of simple YAML. */
export class YamlScanner {
  line = 1;
  private at = 0;
  private lineStart = 0;

  constructor(private readonly text: string) {}

  get next(): string | undefined {
    return this.text[this.at];
  }

  /** -1 at the end of the text, which closes every block. */
  get column(): number {
    return this.at < this.text.length ? this.at - this.lineStart : -1;
  }

  giveUp(): never {
    throw new NotSimple(this.line);
  }

  take(character: string): boolean {
    if (this.next !== character) return false;
    this.at++;
    return true;
  }

  /** Whether `mark` comes next, with a blank after it. */
  sees(mark: string): boolean {
    return this.text.startsWith(mark, this.at) && isBlank(this.text[this.at + mark.length]);
  }

  /** Skips blanks and comments, and the `---` that may open the document. */
  begin(): void {
    this.skipBlanks(true);
    if (this.column !== 0 || !this.matches(DOCUMENT_MARK)) return;
    if (!this.sees('---')) this.giveUp();
    this.at += 3;
    this.endLine();
    if (this.next === undefined) this.giveUp();
  }

  skipSpaces(): void {
    while (this.next === ' ') this.at++;
  }

  /** Skips blanks and comments, and says whether that left the line. */
  skipBlanks(allowMark = false): boolean {
    const { text, line } = this;
    for (this.skipSpaces(); ; this.skipSpaces()) {
      if (this.next === '#' && isBlank(text[this.at - 1])) {
        const end = text.indexOf('\n', this.at);
        this.at = end < 0 ? text.length : end;
      }
      if (!this.take('\n')) break;
      this.line++;
      this.lineStart = this.at;
    }
    if (!allowMark && this.column === 0 && this.matches(DOCUMENT_MARK)) this.giveUp();
    return this.line > line || this.next === undefined;
  }

  endLine(): void {
    if (!this.skipBlanks()) this.giveUp();
  }

  /** The name after `&` or `*`. */
  anchorName(): string {
    if (!this.matches(ANCHOR_NAME)) this.giveUp();
    return this.text.slice(this.at, (this.at = ANCHOR_NAME.lastIndex));
  }

  /** A quoted scalar that ends on its line, if one comes next. */
  quoted(): string | undefined {
    const { text, next: quote } = this;
    if (quote !== '"' && quote !== "'") return undefined;
    const start = ++this.at;
    for (; text[this.at] !== quote || (quote === "'" && text[this.at + 1] === "'"); this.at++) {
      if (text[this.at] === (quote === '"' ? '\\' : "'")) this.at++;
      if (this.next === '\n' || this.next === undefined) this.giveUp();
    }
    checkLength(this.at - start, this.line);
    const content = text.slice(start, this.at++);
    if (quote === "'") return content.replaceAll("''", "'");
    return content.replace(ESCAPE, (escape, short?: string, usual?: string, long?: string) => {
      const digits = short ?? usual ?? long;
      return digits ? String.fromCodePoint(parseInt(digits, 16)) : (ESCAPED[escape] ?? this.giveUp());
    });
  }

  /** An unquoted scalar, up to the end of its line at most. */
  plain(inFlow: boolean): string {
    if (!this.matches(PLAIN_START)) this.giveUp();
    const { text, at: start } = this;
    let end = start;
    for (let at = start; at < text.length; at++) {
      const character = text[at];
      if (character === '\n' || (inFlow && isFlowMark(character))) break;
      if (character === '#' && text[at - 1] === ' ') break;
      if (character === ':' && (isBlank(text[at + 1]) || (inFlow && isFlowMark(text[at + 1])))) break;
      if (character === '\t' || character === '\ufeff') this.giveUp();
      if (character !== ' ') end = at + 1;
    }
    checkLength(end - start, this.line);
    this.at = end;
    return text.slice(start, end);
  }

  /** `start`, a plain scalar just read, joined with the lines that carry it on deeper than `indent`. */
  unfolded(start: string, indent: number, inFlow: boolean): string {
    let whole = start;
    while (this.next === '\n') {
      const { at, line, lineStart } = this;
      this.skipBlanks();
      if (this.line > line + 1 || this.column <= Math.max(0, indent) || !this.matches(PLAIN_START)) {
        this.at = at;
        this.line = line;
        this.lineStart = lineStart;
        break;
      }
      whole += ` ${this.plain(inFlow)}`;
      checkLength(whole.length, this.line);
    }
    return whole;
  }

  private matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }
}
