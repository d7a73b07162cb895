/** Where the sentences of a line end. Half- and full-width marks count alike. */
import { isSpace, type Morpheme } from '../../sentence/sentence.js';
import { endingAt, opensSentence, type Ending } from './clause-ends.js';
import { EMOTICON, EMOTICON_START, showsFeeling } from './emoticons.js';
import { anyOf, CLOSING, OPENING, pairMarks, QUOTES } from './pairs.js';
import { findUrls } from './urls.js';
import type { Tokenizer } from '../tokenizer.js';

const STOPS = '。｡．.！!？?';

const MARKS = new RegExp(`${anyOf(STOPS + OPENING + QUOTES)}|${EMOTICON_START}`, 'g');
const MAY_END_EARLY = new RegExp(`(?:${anyOf(STOPS)}|${EMOTICON_START}).`, 's');
/** What a sentence keeps after its last mark. */
const TRAILER = new RegExp(`(?:${anyOf(`${STOPS}${CLOSING}…‥\\p{M}`)})*\\s*`, 'uy');
const EMOTICONS = new RegExp(`(?:${EMOTICON}\\s*){1,100}`, 'uy');

const ALPHANUMERIC = /[0-9A-Za-z０-９Ａ-Ｚａ-ｚ]/;
const DIGIT = /[0-9０-９]/;
const JAPANESE = /[ぁ-ヿ一-鿿々ｦ-ﾟ」』）)｣]/;
const ENGLISH_WORDS = /[A-Za-z][,']? [A-Za-z']*[a-z]$/;
const ABBREVIATION =
  /(^|[^A-Za-z'])([A-Za-z]|Mrs?|Ms|Dr|Prof|St|Mt|Jr|Sr|Inc|Co|Corp|Ltd|Bros|No|Vol|Ver|Fig|Eq|Op|vs|etc|feat|al|cf|pp|Jan|Feb|Mar|Apr|Aug|Sept?|Oct|Nov|Dec)$/i;

const PARTICLE_START = /[のとにはがへもやでかまっなだしみ]/;
const PARTICLE = /^([のにはがへもやで]|で[はも]|から|まで|だけ|しか|みたい)$/;
/** Particles that take a whole sentence. */
const QUOTING = /^(と|とか|って|っていう|など|なんて)$/;
/** Connectives that are made of particles, and do open a sentence. */
const CONNECTIVE =
  /^((と|って)は?[い言](う(の[もは]|[わ訳]けで|ことで|ことは|か|より|と)|え|っても)|と(なると|す(れば|ると)|同時に|ともに|共に|思いきや)|に(も(かか|関)わらず|しても)|ってことで|なんて(?![い言思考]))/;
/** What follows a particle. Other kana may be the rest of a word that the dictionary lacks. */
const AFTER_PARTICLE =
  /^[のとにはもでな]{0,2}([^ぁ-ゖーっ〜…\s！？!?。]|い[うっいわ]|おも[うっいわ]|こと|ため|よう[なにだで]|つい|よ[るっれ]|す[るれ]|し[たてま]|な[るっりい]|あ[るっり]|いる|[おご][一-鿿]|[こそあ][のれ]|まだ|もう|とても|すご)/;
/** Characters on either side of a mark that are enough to tag the words beside it. */
const CONTEXT = 16;

function endOfMatch(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** Each test takes a mark that starts at `at`, and whose trailer runs to `end`. */
class Splitter {
  private start = 0;

  constructor(
    private readonly line: string,
    private readonly tokenizer: Tokenizer,
  ) {}

  split(): string[] {
    const { line } = this;
    const pairs = pairMarks(line);
    const urls = findUrls(line);
    let url = 0;
    const sentences: string[] = [];
    for (let next = endOfMatch(MARKS, line, 0); next >= 0; next = endOfMatch(MARKS, line, next)) {
      const at = next - 1;
      while (url < urls.length && urls[url][1] <= at) url++;
      if (url < urls.length && urls[url][0] <= at) {
        next = urls[url][1];
        continue;
      }
      const close = pairs.get(at);
      const emoticons = endOfMatch(EMOTICONS, line, at);
      let ends = false;
      if (emoticons >= 0) {
        next = emoticons;
        // A stop after them decides for itself.
        ends = !STOPS.includes(line[next] ?? '') && this.endsAtEmoticons(at, next);
      } else if (close !== undefined) {
        next = close + 1;
        // A quotation that stands alone: 「暑い。」父は窓を開けた。
        ends =
          at === this.start && /^[。｡][」｣"＂”][^ぁ-ゖ、，,､。｡（(]/.test(line.slice(close - 1, close + 2));
        if (ends) next = endOfMatch(TRAILER, line, next);
      } else if (STOPS.includes(line[at])) {
        next = endOfMatch(TRAILER, line, next);
        ends = next === line.length || this.endsAtStop(at, next);
        if (ends) next = this.afterEmoticons(next);
      }
      if (ends) sentences.push(line.slice(this.start, (this.start = next)));
    }
    const rest = line.slice(this.start);
    // Symbols after the last stop, as in やった！※, are no sentence of their own.
    sentences.push(/[\p{L}\p{N}]/u.test(rest) ? rest : (sentences.pop() ?? '') + rest);
    return sentences;
  }

  private textBefore(at: number): string {
    return this.line.slice(Math.max(this.start, at - CONTEXT), at);
  }

  private wordAt(at: number): Morpheme {
    return this.tokenizer.tokenize(this.line.slice(at, at + CONTEXT))[0];
  }

  private endingBefore(at: number): Ending {
    const text = this.textBefore(at).replace(/[\s〜～~…‥]+$|(?<=[ぁ-ゖ])[ーっ]+$/, '');
    const words = this.tokenizer.tokenize(`${text}。`).slice(0, -1);
    return words.length === 0 || isSpace(words.at(-1)!) ? 'open' : endingAt(words, words.length - 1);
  }

  private endsAtStop(at: number, end: number): boolean {
    return this.isStop(at, end) && !this.carriesOn(at, end) && !this.isInUserWord(at);
  }

  private isStop(at: number, end: number): boolean {
    const { line } = this;
    const mark = line[at];
    if (mark === '。' || mark === '｡') return true;
    const previous = line[at - 1] ?? '';
    const spaced = /\s/.test(line[end - 1]);
    const isPeriod = mark === '.' || mark === '．';
    if (isPeriod && JAPANESE.test(previous)) {
      // A sentence may trail off, or only pause; and 打率.300 is a number.
      if (/[.．]/.test(line[at + 1])) return JAPANESE.test(line[end]) && this.endingBefore(at) !== 'open';
      if (DIGIT.test(line[at + 1])) return /plain|final/.test(this.endingBefore(at));
      // Not 設定.txt.
      return !/[a-zａ-ｚ]/.test(line[at + 1]);
    }
    if (!isPeriod && (spaced || !ALPHANUMERIC.test(previous))) return true;
    if (!isPeriod && DIGIT.test(previous)) return JAPANESE.test(line[end]);
    // The end of an English sentence; not 3.14, example.com, Mr. Smith, Yahoo!ニュース or a URL's query.
    const before = this.textBefore(at);
    if (isPeriod && (line[at + 1] === '.' || ABBREVIATION.test(before))) return false;
    if (!spaced) return ENGLISH_WORDS.test(before) && JAPANESE.test(line[end]);
    return (ENGLISH_WORDS.test(before) || /^[A-Z][a-z]+$/.test(before)) && !/[a-z\d(（]/.test(line[end]);
  }

  /** A sentence does not start with a comma or a particle: モーニング娘。の, すごい！と思った. */
  private carriesOn(at: number, end: number): boolean {
    const { line } = this;
    const isPeriod = /[。｡]/.test(line[at]);
    if (line[end] === 'を') return true;
    if ('、，,､'.includes(line[end])) return !isPeriod || this.endingBefore(at) === 'other';
    const rest = line.slice(end, end + CONTEXT);
    if (!isPeriod && rest.startsWith('と言')) return true;
    if (!PARTICLE_START.test(line[end]) || CONNECTIVE.test(rest)) return false;
    const { surface } = this.wordAt(end);
    const quotes = QUOTING.test(surface);
    if (!quotes && !PARTICLE.test(surface)) return false;
    const after = rest.slice(surface.length);
    const ending = this.endingBefore(at);
    if (ending === 'other' || ending === 'open') {
      // What precedes may be a name alone, which is no sentence.
      const isName = at - this.start < CONTEXT && !/[はがを、]/.test(this.textBefore(at));
      if (/^で[はも]$/.test(surface)) return isName && !/^[、，,]/.test(after);
      return (
        AFTER_PARTICLE.test(after) ||
        /^の[ぁ-ゖ]{2,4}[がをはにで][^ぁ-ゖ]/.test(rest) ||
        (isName && /^[ぁ-ゖ]/.test(after)) ||
        (quotes && !isPeriod)
      );
    }
    if (quotes && !isPeriod) return true;
    // After a whole sentence, が, で and と、 are conjunctions.
    return !/^(が|で|と[、，,])/.test(rest) && AFTER_PARTICLE.test(after);
  }

  private isInUserWord(at: number): boolean {
    if (!this.tokenizer.userWords?.holdStops) return false;
    let offset = Math.max(this.start, at - 2 * CONTEXT);
    const words = this.tokenizer.tokenize(this.line.slice(offset, at + 2 * CONTEXT));
    return /[\p{L}\p{N}]/u.test(words.find(({ surface }) => (offset += surface.length) > at)!.surface);
  }

  private endsAtEmoticons(at: number, end: number): boolean {
    const ending = this.endingBefore(at);
    if (ending === 'open' || /[\p{Pe}\p{Pf}、，,､]/u.test(this.line[end])) return false;
    const feeling = showsFeeling(this.line.slice(at, end));
    if (ending === 'other')
      return feeling && !this.takesAsNoun(end) && /[ぁ-ヿ一-鿿]/.test(this.textBefore(at));
    if (this.carriesOn(at, end)) return false;
    return feeling || ending === 'final' || opensSentence(this.wordAt(end));
  }

  /** Whether what follows takes the emoticons before it for a noun, as in 🐕が走る. */
  private takesAsNoun(end: number): boolean {
    if (end === this.line.length || CONNECTIVE.test(this.line.slice(end, end + CONTEXT))) return false;
    const [, word] = this.tokenizer.tokenize(`これ${this.line.slice(end, end + CONTEXT)}`);
    return word !== undefined && word.pos.startsWith('助') && word.surface === this.wordAt(end).surface;
  }

  /** Emoticons after a stop go with it. */
  private afterEmoticons(end: number): number {
    const after = endOfMatch(EMOTICONS, this.line, end);
    return after < 0 || this.takesAsNoun(after) ? end : endOfMatch(TRAILER, this.line, after);
  }
}

/** The sentences of a line, which join to it exactly. An empty line is one empty sentence. */
export function splitSentences(line: string, tokenizer: Tokenizer): string[] {
  return MAY_END_EARLY.test(line) ? new Splitter(line, tokenizer).split() : [line];
}
