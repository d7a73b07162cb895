/** KNP's table and the Kyoto treebanks, and JUMAN's output, which is the same without `*` and `+` lines. */
import type { Sentence } from '../sentence.js';
import { jumanEntry, jumanLineOf } from './juman.js';
import { documentOf, sentenceIdOf } from './knp-ids.js';
import { detach } from './lexicon.js';
import { excerpt, linkTypeOf, MorphemeReader } from './reader.js';
import { sentenceCounter, streamingWriter, type Writer } from './writer.js';

const BUNSETSU = /^\*\s+(?:\d+\s+)?(-?\d+)([A-Z])/;
const BASIC_PHRASE = /^\+ (?:\d+ )?-?\d+[A-Z]/;
// A second reading of the morpheme above, unless the morpheme is the at sign itself.
const ALTERNATIVE = /^@ (?!\S+ \S+ \S+ (?:\d+ \S+ \d+ |\S+ \S+ \S+$))/;

export class KnpReader extends MorphemeReader {
  protected take(text: string): void {
    const first = text[0];
    if (first === '+' && BASIC_PHRASE.test(text)) return;
    if (first === '@' && ALTERNATIVE.test(text)) return;
    if (first === '#' && text.startsWith('# S-ID:')) return this.takeId(text);
    if (text === 'EOS') return this.endSentence();
    const link = first === '*' && BUNSETSU.exec(text);
    if (link) return this.addBunsetsu(Number(link[1]), linkTypeOf(link[2]));
    const entry = jumanEntry(text);
    if (entry) this.addMorpheme(entry);
    else this.takeOther(text);
  }

  private takeId(text: string): void {
    this.startSentence();
    const id = sentenceIdOf(text);
    this.id = id && detach(id);
    const named = / DOC-ID:(\S+)/.exec(text);
    this.document = named ? detach(named[1]) : id && documentOf(id);
  }

  private takeOther(text: string): void {
    const trimmed = text.replace(/^[ \t]+/, '').trimEnd();
    if (trimmed === '') return;
    if (trimmed !== text) this.take(trimmed);
    else if (text.startsWith(';;')) this.reject(`KNP could not analyse the sentence: ${excerpt(text)}`);
    else if (/^\*( |$)/.test(text)) this.addBunsetsu(NaN, 'D');
    else if (!/^(#|\+( |$))/.test(text)) this.reject(`${excerpt(text)} is not a JUMAN morpheme`);
  }

  protected override endSentence(): void {
    super.endSentence();
    this.document = undefined;
  }
}

function header({ id, document, rank, probability }: Sentence, number: number): string {
  const name = id?.replace(/\s/g, '_') ?? String(number);
  let line = `# S-ID:${name}`;
  if (document && document !== documentOf(name)) line += ` DOC-ID:${document.replace(/\s/g, '_')}`;
  if (rank !== undefined) line += ` RANK:${rank}`;
  if (probability !== undefined) line += ` PROBABILITY:${probability.toPrecision(6)}`;
  return `${line}\n`;
}

export function knpWriter(): Writer {
  const numberOf = sentenceCounter();
  return streamingWriter((sentence) => {
    const { morphemes, bunsetsu, tagSet } = sentence;
    let lines = header(sentence, numberOf(sentence));
    let next = 0;
    for (let index = 0; index < morphemes.length; index++) {
      if (bunsetsu[next]?.start === index) {
        const { head, type, confidence } = bunsetsu[next++];
        const tag = confidence === undefined ? '' : ` <confidence:${confidence.toFixed(4)}>`;
        // Readers of KNP require basic phrases, so each bunsetsu is written as one.
        lines += `* ${head}${type}${tag}\n+ ${head}${type}\n`;
      }
      lines += jumanLineOf(morphemes[index], tagSet);
    }
    return `${lines}EOS\n`;
  });
}
