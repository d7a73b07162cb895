/** Writes KNP's table. */
import type { Sentence } from '../../sentence/sentence.js';
import { jumanLineOf } from './juman.js';
import { documentOf } from './ids.js';
import { sentenceCounter, streamingWriter, type Writer } from '../io/writing/base-writer.js';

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
  return streamingWriter((sentence, output) => {
    const { morphemes, bunsetsu, tagSet } = sentence;
    output.text(header(sentence, numberOf(sentence)));
    for (let index = 0, next = 0; index < morphemes.length; index++) {
      if (next < bunsetsu.length && bunsetsu[next].start === index) {
        const { head, type, confidence } = bunsetsu[next++];
        output.ascii('* ').integer(head).ascii(type);
        if (confidence !== undefined) output.ascii(' <confidence:').probability(confidence, 4).ascii('>');
        // Readers of KNP require basic phrases, so each bunsetsu is written as one.
        output.ascii('\n+ ').integer(head).ascii(type).ascii('\n');
      }
      output.bytes(jumanLineOf(morphemes[index], tagSet));
    }
    output.ascii('EOS\n');
  });
}
