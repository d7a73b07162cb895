import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { kakari, SAMPLE_DEV } from '../support/cli.js';
import { fileSaver, knpWithHeads, linksOf, readAll } from '../support/formats.js';

const save = fileSaver();
const FAULTY = save(
  `${knpWithHeads(2, 3, 3, -1)}${knpWithHeads(1, 2, 3, -1).replace('1D', '1P')}${knpWithHeads(0, -1)}`,
);

it('counts a corpus', () => {
  const { stdout, stderr } = kakari(['corpus', 'stats', '--json', FAULTY]);
  expect(JSON.parse(stdout)).toMatchObject({
    ...{ tagSet: 'juman', documents: 2, sentences: 2, skipped: 1, bunsetsu: 8, morphemes: 8, vocabulary: 1 },
    ...{ links: 6, adjacentLinks: 4, sentencesWithCrossingLinks: 1, linkTypes: { D: 5, P: 1, A: 0, I: 0 } },
  });
  expect(stderr).toContain('Skipped 1 malformed sentence');
});

it('lists faults and remarks, also of a file with no usable sentence, and exits 1', () => {
  const unusable = save(knpWithHeads(-1, -1));
  const { stdout, status } = kakari(['corpus', 'check', FAULTY, unusable]);
  expect(stdout.split('\n')).toEqual([
    `${FAULTY}:1: remark: links cross`,
    `${FAULTY}:10: remark: the same text is analysed differently at ${FAULTY}:1`,
    `${FAULTY}:19: fault: bunsetsu 0 is its own head`,
    `${unusable}:1: fault: bunsetsu 0 has no head, so it is a second root`,
    '2 usable sentences, 2 faults, 2 remarks.',
    '',
  ]);
  expect(status).toBe(1);
});

it('passes the sample treebank', () => {
  expect(kakari(['corpus', 'check', SAMPLE_DEV]).status).toBe(0);
});

it('converts a file in place', async () => {
  const path = save(readFileSync(SAMPLE_DEV));
  expect(kakari(['corpus', 'convert', path, '--to', 'conllu', '-o', path]).status).toBe(0);
  expect(readFileSync(path, 'utf8')).toMatch(/^# newdoc id/);
  expect((await readAll(path)).map(linksOf)).toEqual((await readAll(SAMPLE_DEV)).map(linksOf));
});

it('leaves the output as it was when a conversion fails, and blames the input', () => {
  const out = save('before');
  const { status, stderr } = kakari([
    'corpus',
    'convert',
    SAMPLE_DEV,
    'absent.knp',
    '--to',
    'knp',
    '-o',
    out,
  ]);
  expect([status, readFileSync(out, 'utf8')]).toEqual([1, 'before']);
  expect(stderr).toContain('absent.knp: no such file');
});

it('refuses to convert an empty file', () => {
  const empty = save('');
  expect(kakari(['corpus', 'convert', empty, '--to', 'knp']).stderr).toContain(
    `${empty}: there are no sentences`,
  );
});
