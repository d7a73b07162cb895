/* The demo's parser. It runs in a web worker, so that typing never waits for it. */
import { messageOf } from '../../base/errors.js';
import { toSvg } from '../../formats/svg/writer.js';
import { loadParser, predicatesOf, type JsonSentence, type Parser, type Predicate } from '../parser.js';

/** The first message gives each file's address. */
export type Request = { readonly files: Record<string, string> } | { readonly text: string };

export interface Drawn {
  readonly svg: string;
  readonly predicates: readonly Predicate[];
}

export type Reply =
  | { readonly drawn: readonly Drawn[]; readonly count: number; readonly json: string; readonly ms: number }
  | { readonly error: string };

const MOST_DRAWN = 50;

function draw(sentence: JsonSentence): Drawn {
  const morphemes = sentence.bunsetsu
    .flatMap((each) => each.morphemes)
    .map((word) => ({ ...word, feature: '' }));
  let end = 0;
  const bunsetsu = sentence.bunsetsu.map((each) => ({
    ...each,
    start: end,
    end: (end += each.morphemes.length),
  }));
  return { svg: toSvg({ tagSet: sentence.tagSet, morphemes, bunsetsu }), predicates: predicatesOf(sentence) };
}

function answer(parser: Parser, text: string): Reply {
  const start = performance.now();
  const sentences = parser.parse(text).filter(({ bunsetsu }) => bunsetsu.length > 0);
  const ms = performance.now() - start;
  const json = sentences.map((sentence) => `${JSON.stringify(sentence)}\n`).join('');
  return { drawn: sentences.slice(0, MOST_DRAWN).map(draw), count: sentences.length, json, ms };
}

let loading: Promise<Parser>;

addEventListener('message', async ({ data }: MessageEvent<Request>) => {
  if ('files' in data) return void (loading = loadParser(undefined, { locate: (name) => data.files[name] }));
  try {
    postMessage(answer(await loading, data.text));
  } catch (error) {
    postMessage({ error: messageOf(error) } satisfies Reply);
  }
});
