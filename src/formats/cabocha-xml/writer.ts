/** CaboCha's XML (`-f3`), which has a `<sentence>` for each sentence and no root element. */
import { writerMemo } from '../../sentence/morpheme.js';
import type { Sentence } from '../../sentence/sentence.js';
import type { Output } from '../io/writing/output-buffer.js';
import { keyWordsOf, streamingWriter, type Writer, type WriterOptions } from '../io/writing/base-writer.js';

const ENTITIES: Record<string, string> = { '"': 'quot', "'": 'apos', '<': 'lt', '>': 'gt', '&': 'amp' };

/** As CaboCha does, and by number the white space that XML would change. */
function escape(text: string): string {
  return text.replace(/["'<>&\t\n\r]/g, (mark) => `&${ENTITIES[mark] ?? `#${mark.charCodeAt(0)}`};`);
}

const afterId = writerMemo(({ surface, feature }) =>
  Buffer.from(`" feature="${escape(feature)}">${escape(surface)}</tok>\n`),
);

function tokens({ morphemes }: Sentence, output: Output, start = 0, end = morphemes.length): void {
  for (let index = start; index < end; index++) {
    output.ascii('  <tok id="').integer(index).bytes(afterId(morphemes[index]));
  }
}

function chunk(sentence: Sentence, index: number, output: Output, keyWords: typeof keyWordsOf): void {
  const { start, end, head, type, confidence = 0 } = sentence.bunsetsu[index];
  const words = keyWords(sentence, index);
  output.ascii(' <chunk id="').integer(index).ascii('" link="').integer(head);
  output.ascii('" rel="').ascii(type).ascii('" score="').probability(confidence, 6);
  output.ascii('" head="').integer(words.head).ascii('" func="').integer(words.func).ascii('">\n');
  tokens(sentence, output, start, end);
  output.ascii(' </chunk>\n');
}

/** Attributes that CaboCha lacks. They appear only with `comments`, or among the k best trees. */
function attributes({ id, document, rank, probability }: Sentence, { comments }: WriterOptions): string {
  return Object.entries({ ...(comments && { id, document }), rank, probability: probability?.toPrecision(6) })
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escape(String(value))}"`))
    .join('');
}

/** `keyWords` chooses each bunsetsu's `head` and `func`. */
export function cabochaXmlWriter(options: WriterOptions, keyWords = keyWordsOf): Writer {
  return streamingWriter((sentence, output) => {
    output.text(`<sentence${attributes(sentence, options)}>\n`);
    if (sentence.bunsetsu.length === 0) tokens(sentence, output);
    for (let index = 0; index < sentence.bunsetsu.length; index++) chunk(sentence, index, output, keyWords);
    output.ascii('</sentence>\n');
  });
}
