import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { packageFile } from '../../src/base/files.js';
import { writeWords } from '../../src/encoder/bunsetsu-vectors.js';
import { chooseEngine } from '../../src/engines/choose.js';
import { textToSentences } from '../../src/formats/text/reader.js';
import { BiaffineScorer } from '../../src/learners/network/biaffine.js';
import { withEncoder } from '../../src/model/encoder-linker.js';
import { decodeModel, encodeModel, loadStarterModel } from '../../src/model/model.js';
import { Parser } from '../../src/model/parser.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { textOf } from '../../src/sentence/sentence.js';
import { loadTokenizer } from '../../src/text/load-tokenizer.js';
import { loadVectors } from '../../src/training/vectors.js';
import { Cache } from '../../starter/cache.js';
import { scorePart } from '../../starter/everyday.js';
import { checkTeacher } from '../../starter/label.js';
import { readMaterials } from '../../starter/materials.js';
import { Recipe } from '../../starter/recipe.js';
import { SAMPLES } from '../../starter/sample.js';
import { findSources } from '../../starter/sources.js';
import { writeTinyEncoder } from '../support/encoder.js';

const folder = mkdtempSync(join(tmpdir(), 'kakari-starter-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
const starter = await loadStarterModel();

it('ships a model that cuts at least 19 of the twenty everyday sentences right', async () => {
  expect((await scorePart(starter, 'check')).cutRight).toBeGreaterThanOrEqual(19);
});

it('says which source is missing, and how to get it', () => {
  expect(() => findSources(join(folder, 'none'))).toThrow(/wac-train\.knp.*npm run starter/);
});

it('refuses a teacher that cannot parse raw text, or that learnt from a barred treebank', () => {
  expect(() => checkTeacher({ ...starter, tagSet: 'juman' })).toThrow('the teacher has JUMAN tags');
  expect(() => checkTeacher({ ...starter, classifiers: {} })).toThrow('the teacher has no chunker');
  expect(() => checkTeacher({ ...starter, corpora: [{ name: 'kwdlc-train.knp' }] })).toThrow(
    'learnt from kwdlc',
  );
  const teacher = { corpora: [{ name: 'ud-gsd-train.conllu' }] };
  expect(() => checkTeacher({ ...starter, teacher })).toThrow('learnt from ud-gsd');
  expect(() => checkTeacher(starter)).not.toThrow();
});

/** In a sentence of more words than are scored at once. */
async function expectEncoderToCut(model, encoder) {
  const [sentence] = textToSentences(`${'犬の猫が'.repeat(150)}本だ。`, await loadTokenizer());
  const { length } = sentence.morphemes;
  const { record, vectors } = await loadVectors(encoder, [{ sentences: [sentence] }], await chooseEngine({}));
  const whole = new BiaffineScorer(model.classifiers.boundaries.encoder.scorer, length);
  writeWords(sentence, 0, length, vectors.get(textOf(sentence)), record.width, whole.inputs.values);
  whole.forward(length);
  const use = await withEncoder(model, { threads: 1, vectors });
  const expected = Float32Array.from({ length: length - 1 }, (_, at) => whole.score(at, at + 1));
  expect(use.scoreBoundaries([sentence])).toEqual([expected]);

  const parser = new SentenceParser(model, { ...use, scoreBoundaries: () => [expected.fill(-100)] });
  expect(parser.parseSentences([sentence])[0].bunsetsu).toHaveLength(1);
}

it('builds both models, drops near copies, and keeps its stages', async () => {
  for (const name of ['wac-train.knp', 'kyoto-train.num'])
    copyFileSync(packageFile('samples/dev.knp'), join(folder, name));
  const lines = [
    '港に大きな白い船が泊まっています。',
    '',
    '実は今朝、財布をなくしちゃったんです',
    '短い文だ。',
    '',
  ];
  for (const name of Object.keys(SAMPLES)) {
    const kind = ['chat', 'booking', 'captions'].includes(name) ? 'text' : 'written';
    mkdirSync(join(folder, kind), { recursive: true });
    writeFileSync(join(folder, kind, `${name}.txt`), lines.join('\r\n'));
  }
  vi.stubEnv('XDG_CACHE_HOME', join(folder, 'cache'));
  const encoder = writeTinyEncoder(join(folder, 'encoder'), 'bert');
  const build = async () => {
    const log = [];
    const cache = new Cache(join(folder, 'work'), (line) => log.push(line));
    const recipe = new Recipe(await readMaterials(findSources(folder), cache), cache);
    const teacher = await recipe.teacher(encoder);
    return { log, recipe, teacher, model: await recipe.starter(teacher) };
  };
  const first = await build();
  const { texts, sound } = first.recipe.materials;
  expect([texts.chat.length, sound(texts.chat).map((each) => textOf(each))]).toEqual([2, [lines[0]]]);
  expect(first.model.teacher.texts.map(({ sentences }) => sentences)).toEqual(Array(8).fill(2));
  const cutsOf = async (model, text) => {
    const parser = await Parser.open(decodeModel(encodeModel(model)), { threads: 1 });
    onTestFinished(() => parser.close());
    return parser.parse(text, { split: 'lines' })[0].bunsetsu.map(({ text }) => text);
  };
  for (const model of [first.teacher, first.model])
    expect(await cutsOf(model, '港に船が泊まっています。')).toEqual(['港に', '船が', '泊まっています。']);

  await expectEncoderToCut(first.teacher, encoder);

  const second = await build();
  expect(second.log).toEqual(first.log.map((line) => line.replace(/made in.*/, 'kept from an earlier run')));
  expect(Buffer.compare(encodeModel(second.model), encodeModel(first.model))).toBe(0);
}, 240_000);
