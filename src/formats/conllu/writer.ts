/** Writes CoNLL-U, with bunsetsu marked by `BunsetuBILabel`, as in UD Japanese. */
import { NO_HEAD, TAG_SETS, textOf, type Sentence } from '../../sentence/sentence.js';
import { grammarOf } from '../../syntax/bunsetsu-grammar.js';
import { relationsOf } from '../../syntax/relations.js';
import { escapeValue, relationIn, uposIn, validText, wordColumns } from './words.js';
import { writerMemo } from '../../sentence/morpheme.js';
import { sentenceCounter, textWriter, type Writer } from '../io/writing/base-writer.js';

const COLUMNS = Object.fromEntries(
  TAG_SETS.map((tagSet) => [tagSet, writerMemo((morpheme) => wordColumns(morpheme, tagSet))]),
);

/** A CoNLL-U word: a morpheme, with the spaces of its bunsetsu that lie beside it. */
interface Word {
  readonly morpheme: number;
  readonly bunsetsu: number;
  before: string;
  after: string;
}

/** UD has no words for spaces, so one is written as a word only where its bunsetsu has nothing else. */
function wordsOf({ morphemes, bunsetsu, tagSet }: Sentence): Word[] {
  const words: Word[] = [];
  const spans = bunsetsu.length > 0 ? bunsetsu : [{ start: 0, end: morphemes.length }];
  spans.forEach(({ start, end }, index) => {
    let last: Word | undefined;
    let before = '';
    for (let at = start; at < end; at++) {
      const isWord = !COLUMNS[tagSet](morphemes[at]).blank || (!last && at === end - 1);
      if (isWord)
        words.push((last = { morpheme: at, bunsetsu: index, before: last ? '' : before, after: '' }));
      else if (last) last.after += morphemes[at].surface;
      else before += morphemes[at].surface;
    }
  });
  return words;
}

function spacing({ before, after }: Word, next: Word | undefined): string {
  const following = after ? `|SpacesAfter=${escapeValue(after)}` : next?.before ? '' : '|SpaceAfter=No';
  return before ? `${following}|SpacesBefore=${escapeValue(before)}` : following;
}

/** Each word depends on the main word of its bunsetsu, and that on the main word of the bunsetsu it modifies. */
function wordLines(sentence: Sentence): string {
  const { morphemes, bunsetsu, tagSet } = sentence;
  const words = wordsOf(sentence);
  const grammar = grammarOf(sentence);
  const relations = relationsOf(grammar, bunsetsu);
  const headIds: number[] = [];
  words.forEach(({ morpheme, bunsetsu: owner }, index) => {
    const isMain = bunsetsu.length > 0 && morpheme === bunsetsu[owner].start + grammar[owner].main;
    if (isMain || headIds[owner] === undefined) headIds[owner] = index + 1;
  });
  let lines = '';
  /** The latest word that was not `fixed`: the rest of a compound particle depends on its first word. */
  let opening = 0;
  let conjunction = 0;
  words.forEach((word, index) => {
    const { spelling, upos, xpos, misc } = COLUMNS[tagSet](morphemes[word.morpheme]);
    const rest = `${misc}${spacing(word, words[index + 1])}\n`;
    if (bunsetsu.length === 0)
      return (lines += `${index + 1}${spelling}${upos}\t${xpos}\t_\t_\t_\t_\t${rest.slice(1)}`);
    const owner = word.bunsetsu;
    const at = word.morpheme - bunsetsu[owner].start;
    const tags = `${spelling}${uposIn(grammar[owner], at, upos)}\t${xpos}\t_\t`;
    const label = words[index - 1]?.bunsetsu === owner ? 'BunsetuBILabel=I' : 'BunsetuBILabel=B';
    const { head, type, confidence } = bunsetsu[owner];
    // A head that is no other bunsetsu stays wrong, so that a faulty tree is not mended in passing.
    const target = head === NO_HEAD ? 0 : (head !== owner && headIds[head]) || words.length + 1;
    if (headIds[owner] !== index + 1) {
      const relation = relationIn(grammar[owner], at, upos);
      let parent = relation === 'fixed' ? opening : headIds[owner];
      // A last conjunction hangs on what follows, and its comma on it, so that no links cross.
      if (at >= grammar[owner].end) parent = relation !== 'cc' ? conjunction : target || headIds[owner];
      if (relation === 'cc') conjunction = index + 1;
      if (relation !== 'fixed') opening = index + 1;
      return (lines += `${index + 1}${tags}${parent}\t${relation}\t_\t${label}${rest}`);
    }
    const score = confidence === undefined ? '' : `|Confidence=${confidence.toFixed(4)}`;
    lines += `${index + 1}${tags}${target}\t${relations[owner]}\t_\t${label}${score}${type === 'D' ? '' : `|LinkType=${type}`}${rest}`;
  });
  return lines;
}

export function conlluWriter(): Writer {
  const numberOf = sentenceCounter();
  let current: string | undefined;
  return textWriter(
    (sentence) => {
      const { id, document, rank = 1, probability } = sentence;
      const number = numberOf(sentence);
      // UD has no empty sentences, and spaCy fails on one. The numbers of the others still follow the input.
      if (sentence.morphemes.length === 0) return '';
      let header = document !== undefined && document !== current ? `# newdoc id = ${document}\n` : '';
      current = document;
      // Ids must be unique, also among the k best trees of one sentence.
      header += `# sent_id = ${id?.replace(/\s/g, '_') ?? number}${rank > 1 ? `.${rank}` : ''}\n`;
      if (sentence.rank !== undefined) header += `# rank = ${rank}\n`;
      if (probability !== undefined) header += `# probability = ${probability.toPrecision(6)}\n`;
      return `${header}# text = ${validText(textOf(sentence).trim())}\n${wordLines(sentence)}\n`;
    },
    { keepSpaces: true },
  );
}
