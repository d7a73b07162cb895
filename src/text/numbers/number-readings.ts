/** Gives numbers and their counters the readings that they have side by side: 三匹 is サン and ビキ. */
import { splitCsv } from '../../base/csv.js';
import { withFields } from '../../sentence/morpheme.js';
import { isSpace, type Morpheme } from '../../sentence/sentence.js';
import { count, isCounter, type Counter } from './counters.js';
import { readNumeral } from './numerals.js';

const NUMERAL = /^(?:[０-９]+(?:[，．][０-９]+)*|[〇零一二三四五六七八九十百千万億兆何数幾])+/;
const HOLDS_COUNTER = /[つ人日月分時本杯歳回]$/;
const STARTS = new Uint8Array(0x10000);
for (const character of '0123456789０１２３４５６７８９〇零一二三四五六七八九十百千万億兆何数幾')
  STARTS[character.charCodeAt(0)] = 1;

export const mayStartNumber = (code: number): boolean => STARTS[code] === 1;

/** What the words around a number say of it. */
const [AFTER_MONTH, AFTER_TENTHS, AFTER_HOUR, BEFORE_NUMERATOR, BEFORE_DURATION] = [1, 2, 4, 8, 16];
const DURATION = /^(間|後|前|ほど|程度|くらい|ぐらい|おき|ごと|以内|以上|足らず)$/;
const MOST_REMEMBERED = 50_000;

const spellingOf = (word: Morpheme): string => (word.listed ?? word).lemma;
const isNumeral = (word?: Morpheme): boolean =>
  word?.subpos === '数' && STARTS[word.surface.charCodeAt(0)] === 1;
const isKanjiNumeral = (word?: Morpheme): boolean =>
  isNumeral(word) && word!.surface >= '〇' && word!.surface < '０';

function contextOf(words: readonly Morpheme[], start: number, end: number): number {
  const before = start > 0 ? words[start - 1].surface : '';
  const last = words[end - 1].surface;
  let context = 0;
  if (last.endsWith('日')) {
    const month = before.trim() === '' && start > 1 ? words[start - 2].surface : before;
    return /(?<![ヶケカヵか箇])月$/.test(month) ? AFTER_MONTH : 0;
  }
  if (!last.includes('分')) return 0;
  if (before === '割') context |= AFTER_TENTHS;
  if (before === '時' || before === '時間' || before === '約') context |= AFTER_HOUR;
  if (last.endsWith('の') ? isNumeral(words[end]) : words[end]?.surface === 'の' && isNumeral(words[end + 1]))
    context |= BEFORE_NUMERATOR;
  return DURATION.test(words[end]?.surface ?? '') ? context | BEFORE_DURATION : context;
}

/** The counter in a word that holds its own number, as 4月 does. Most in kanji, such as 一番, are read well already. */
function counterInside(word: Morpheme, isAlone: boolean, context: number): Counter | undefined {
  const spelling = spellingOf(word);
  const surface = spelling.replace(NUMERAL, '');
  if (surface.length !== 1 || !HOLDS_COUNTER.test(surface) || word.subpos.startsWith('固有名詞'))
    return undefined;
  const isMinutes = surface === '分' && (context & (AFTER_HOUR | BEFORE_DURATION)) !== 0;
  // 万人 is everybody.
  const counts =
    !isAlone || isMinutes || spelling[0] === '何' || (/[人日]/.test(surface) && spelling[0] !== '万');
  return counts ? { surface, reading: '' } : undefined;
}

function readTogether(number: string, counter: Counter, context: number): [string, string] {
  if (counter.surface === '日' && number === 'イチ' && context & AFTER_MONTH) return ['ツイ', 'タチ'];
  if (counter.surface === '分' || counter.surface === '分の') {
    const particle = counter.surface === '分' ? '' : 'ノ';
    if (context & (BEFORE_NUMERATOR | AFTER_TENTHS))
      return [number, (context & AFTER_TENTHS ? 'ブ' : 'ブン') + particle];
    return count(number, { surface: counter.surface, reading: `フン${particle}` });
  }
  return count(number, counter);
}

/** Each character keeps as much of its own reading as the changed whole still starts with. The last takes the rest. */
function share(whole: string, readings: readonly string[]): string[] {
  const last = readings.findLastIndex(Boolean);
  let rest = whole;
  return readings.map((own, at) => {
    const taken = at >= last ? rest : rest.startsWith(own) ? own : rest[0];
    rest = rest.slice(taken.length);
    return taken;
  });
}

/** `words` are numerals, and then perhaps one other word. */
function readingsOf(words: readonly Morpheme[], context: number): string[] {
  const readings = words.map(({ reading }) => reading);
  const last = words.at(-1)!;
  const inside =
    isNumeral(last) || !NUMERAL.test(spellingOf(last))
      ? undefined
      : counterInside(last, words.length === 1, context);
  const numerals = words.map(spellingOf);
  let counter = inside;
  if (inside) numerals.push(NUMERAL.exec(numerals.pop()!)![0]);
  else if (!isNumeral(last)) {
    numerals.pop();
    const surface = last.conjugationForm === '*' ? spellingOf(last) : last.surface;
    if (last.reading !== '*' && isCounter(surface, last.subpos)) counter = { surface, reading: last.reading };
  }
  const numeral = numerals.join('');
  if (!/^[０-９，．・〇零一二三四五六七八九十百千万億兆何数幾]+$/.test(numeral)) return readings;
  let byCharacter = readNumeral(numeral, counter !== undefined);
  let counted = '';
  if (counter) {
    const [number, own] = readTogether(byCharacter.join(''), counter, context);
    [byCharacter, counted] = [share(number, byCharacter), own];
  }
  numerals.forEach(({ length }, at) => (readings[at] = byCharacter.splice(0, length).join('')));
  if (counter) readings[words.length - 1] = (inside ? readings.at(-1) : '') + counted;
  return readings;
}

function withReading(word: Morpheme, reading: string): Morpheme {
  const pronunciation = reading.replace(/(?<=[ュョオコゴソゾトドホボポヨスツ])ウ|(?<=ト)オ/g, 'ー');
  return withFields(word, { reading }, [...splitCsv(word.feature).slice(0, 7), reading, pronunciation]);
}

/** The expressions met so far, as a trie over their words. */
interface Memory {
  next?: Map<Morpheme, Memory>;
  /** By context. */
  words?: Morpheme[][];
  /** Of a first word: itself with each reading that it has had anywhere. */
  variants?: Record<string, Morpheme>;
}

export class NumberReadings {
  private memory: Memory = {};
  private size = 0;

  /** `isOwn` tells a user's word, whose reading stays. */
  constructor(private readonly isOwn: (word: Morpheme) => boolean) {}

  /** Replaces the morphemes whose readings change. `starts` are the words that `mayStartNumber`. */
  apply(words: Morpheme[], starts: readonly number[]): void {
    let end = 0;
    for (const start of starts) {
      if (start < end) continue;
      end = start;
      while (end < words.length && this.continues(words, start, end)) end++;
      // Most words that start with a numeral, such as 一般, are no number.
      if (end === start && !HOLDS_COUNTER.test(words[start].surface)) continue;
      // The counter, or a word such as 4月 that holds one.
      if (end > start && words[end]?.surface === ' ' && STARTS[words[end + 1]?.surface.charCodeAt(0)] === 0)
        end++;
      if (end < words.length) end++;
      const read = this.recall(words, start, end);
      for (let at = start; at < end; at++) words[at] = read[at - start];
    }
  }

  private continues(words: readonly Morpheme[], start: number, at: number): boolean {
    if (isNumeral(words[at])) return true;
    const isPoint = at > start && (words[at].surface === '・' || words[at].surface === '．');
    return isPoint && isKanjiNumeral(words[at - 1]) && isKanjiNumeral(words[at + 1]);
  }

  private recall(words: readonly Morpheme[], start: number, end: number): Morpheme[] {
    if (this.size > MOST_REMEMBERED) [this.memory, this.size] = [{}, 0];
    let memory = this.memory;
    for (let at = start; at < end; at++) memory = this.after(memory, words[at]);
    const context = contextOf(words, start, end);
    return ((memory.words ??= [])[context] ??= this.read(words.slice(start, end), context));
  }

  private after(memory: Memory, word: Morpheme): Memory {
    let next = (memory.next ??= new Map()).get(word);
    if (!next) {
      memory.next.set(word, (next = { next: undefined, words: undefined, variants: undefined }));
      this.size++;
    }
    return next;
  }

  private read(words: Morpheme[], context: number): Morpheme[] {
    const spoken = words.filter((word) => !isSpace(word));
    const readings = readingsOf(spoken, context).reverse();
    return words.map((word) => {
      if (isSpace(word)) return word;
      const reading = readings.pop()!;
      if (reading === word.reading || this.isOwn(word)) return word;
      const known = this.after(this.memory, word);
      return ((known.variants ??= Object.create(null))[reading] ??= withReading(word, reading));
    });
  }
}
