import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Lexicon } from '../../src/features/words/lexicon.js';
import { fromStored, toStored, withPieces } from '../../src/features/numbering/value-pieces.js';
import { packageFile } from '../../src/base/files.js';
import { decodeModel, encodeModel, loadModel, mapDictionaries } from '../../src/model/model.js';
import { Parser } from '../../src/model/parser.js';

const texts = fc.uniqueArray(fc.string({ unit: fc.constantFrom('の', '1', '‖'), maxLength: 7 }));

it('keeps any values, and gives each the symbol that its text has', () => {
  const holds = (valueTexts, before) => {
    const stored = fromStored(toStored(withPieces({ valueTexts })));
    expect(stored.valueTexts).toEqual(valueTexts);
    const lexicon = new Lexicon('ipadic');
    for (const text of before) lexicon.symbol(text);
    const symbols = [...lexicon.symbolsOf(stored)];
    lexicon.freeze();
    expect(symbols.map((symbol) => lexicon.texts[symbol])).toEqual(valueTexts);
    expect(valueTexts.map((text) => lexicon.symbol(text))).toEqual(symbols);
  };
  fc.assert(fc.property(texts, texts, holds), { seed: 1 });
});

it('gives one symbol to one text, however it was joined', () => {
  const holds = (words) => {
    const lexicon = new Lexicon('ipadic');
    const symbols = words.map((text) => lexicon.symbol(text));
    const joined = symbols.flatMap((left) => symbols.map((right) => lexicon.join(left, right)));
    const whole = words.flatMap((left) => words.map((right) => lexicon.symbol(`${left}‖${right}`)));
    expect(joined).toEqual(whole);
    expect(new Set(lexicon.texts).size).toBe(lexicon.texts.length);
  };
  fc.assert(fc.property(texts, holds), { seed: 1 });
});

it('parses alike with a model in either version of the file', async () => {
  const starter = await loadModel(packageFile('test/fixtures/8628413/starter.kakari'));
  const plain = mapDictionaries(starter, ({ pieces, ...dictionary }) => dictionary);
  const files = [plain, starter].map((model) => Buffer.from(encodeModel(model)));
  expect(files.map((bytes) => bytes.readUInt32LE(16))).toEqual([1, 2]);
  const [first, second] = await Promise.all(files.map((bytes) => Parser.open(decodeModel(bytes))));
  const text = '先週母が駅前の店で傘と靴を買ってくれたんだけど、もうなくしちゃった。';
  expect(second.parse(text)).toEqual(first.parse(text));
});
