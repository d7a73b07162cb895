/** Where a Markdown file can be cut without parsing it, so that it is read as a stream and labelled in parts. */

const FENCE = /^((?: {0,3}(?:[-*+]|\d{1,9}[.)]) )* {0,3})(`{3,}(?=[^`]*$)|~{3,}|\$\$(?=\s*$))/;
const RAW_HTML = /^ {0,3}<(?:!--|(pre|script|style|textarea)(?:[\s>]|$))/i;
/** A heading or a list item needs no blank line before it. */
const INTERRUPTS = /^(?:#{1,6}|[-*+]|\d{1,9}[.)]) +[^\s|:-]/;

export const FRONT_MATTER_FENCE = /^(?:---|\+\+\+)\s*$/;
export const FRONT_MATTER_KEY = /^(?:["']?[\w-]+["']?\s*[:=]|[^\s:=。、]{1,20}:(?:\s|$)|\[\w+\]\s*$)/;

/** Is shown each line in turn. */
export class Blocks {
  /** Matches the line that ends the code, comment or front matter that is open. */
  private closer?: RegExp;
  private isAfterBlank = true;
  private state: 'start' | 'after fence' | 'front matter' | 'body';

  constructor(isFileStart = true) {
    this.state = isFileStart ? 'start' : 'body';
  }

  /** Whether this line starts a block at the top level. Ask before `see`. */
  opens(line: string): boolean {
    if (this.closer || this.state === 'after fence') return false;
    return this.isAfterBlank ? /^[^ \t]/.test(line) && line.trim() !== '' : INTERRUPTS.test(line);
  }

  /** Returns whether the line is part of the front matter, after its first fence. */
  see(line: string): boolean {
    this.isAfterBlank = /^[ \t]*$/.test(line);
    if (this.state === 'start' || this.state === 'after fence') {
      if (this.isAfterBlank) return false;
      if (this.state === 'start') this.state = FRONT_MATTER_FENCE.test(line) ? 'after fence' : 'body';
      else if (FRONT_MATTER_KEY.test(line))
        [this.state, this.closer] = ['front matter', /^(?:---|\.\.\.|\+\+\+)\s*$/];
      else if (!line.startsWith('#')) this.state = 'body';
    }
    const isFrontMatter = this.state === 'front matter';
    if (!this.closer) this.open(line.slice(0, 1000));
    else if (this.closer.test(line)) [this.state, this.closer] = ['body', undefined];
    return isFrontMatter;
  }

  get isInCode(): boolean {
    return this.closer !== undefined;
  }

  get isInFrontMatter(): boolean {
    return this.state === 'front matter';
  }

  private open(line: string): void {
    const [, indent, fence] = FENCE.exec(line) ?? [];
    const html = RAW_HTML.exec(line);
    if (fence) this.closer = new RegExp(`^ {0,${indent.length + 3}}[${fence[0]}]{${fence.length},}\\s*$`);
    else if (html) {
      const closer = html[1] ? new RegExp(`</${html[1]}>`, 'i') : /-->/;
      if (!closer.test(line)) this.closer = closer;
    }
  }
}
