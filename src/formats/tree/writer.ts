/** The staircase that CaboCha draws in a terminal, with each link's type where it lands. */
import { textOf, type Sentence } from '../../sentence/sentence.js';
import { describeRank, showControls, widthOf } from '../io/writing/base-writer.js';

function staircase(sentence: Sentence): string {
  const { bunsetsu } = sentence;
  const texts = bunsetsu.map(({ start, end }) => showControls(textOf(sentence, start, end)));
  const widths = texts.map(widthOf);
  const widest = Math.max(...widths);
  const reached = new Uint8Array(bunsetsu.length);
  let lines = '';
  bunsetsu.forEach(({ head, type, confidence }, index) => {
    let line = ' '.repeat(widest - widths[index] + 2 * index) + texts[index];
    for (let column = index + 1; column < bunsetsu.length; column++) {
      if (column === head) line += `-${type}`;
      else if (reached[column]) line += ' |';
      else line += column < head ? '--' : '  ';
    }
    reached[head] = 1;
    const scored = confidence !== undefined && head > index;
    lines += scored ? `${line}  ${confidence.toFixed(2)}\n` : `${line.replace(/(?<! ) +$/, '')}\n`;
  });
  return lines;
}

export function toTree(sentence: Sentence): string {
  const rank = describeRank(sentence);
  const unchunked = sentence.bunsetsu.length === 0 && sentence.morphemes.length > 0;
  const body = unchunked ? `${showControls(textOf(sentence))}\n` : staircase(sentence);
  const name = sentence.fields && sentence.document ? `# id ${sentence.document}\n` : '';
  return `${name}${rank && `# ${rank}\n`}${body}EOS\n`;
}
