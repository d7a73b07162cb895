/* The large model with its real encoder, which is a download of 1.1 GB. So only KAKARI_SLOW_TESTS runs these. */
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { encoderOf, loadModel } from '../../src/model/model.js';
import { loadShipped } from '../../src/model/shipped.js';
import { loadParser } from '../../src/parser.js';
import { textOf } from '../../src/sentence/sentence.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { scorePart } from '../../starter/everyday.js';
import { CLI, SAMPLE_DEV, scratchFolder } from '../support/cli.js';
import { blocks } from '../support/pages.js';
import { cleanEnvironment, runKakari, startRedis } from '../support/service.js';

const folder = scratchFolder();

describe.skipIf(!process.env.KAKARI_SLOW_TESTS)('the large model', { timeout: 900_000 }, () => {
  it('parses raw text', async () => {
    const parser = await loadParser('large');
    onTestFinished(() => parser.close());
    const [{ bunsetsu }] = parser.parse('太郎は花子が読んでいる本を次郎に渡した。');
    expect(bunsetsu.map(({ head }) => head)).toEqual([5, 2, 3, 5, 5, -1]);
    expect((await scorePart(await loadShipped('large'), 'score')).cutRight).toBeGreaterThanOrEqual(73);
  });

  it("teaches a quick model from the user's own text, by the guide's commands", async () => {
    const redis = await startRedis(join(folder, 'redis'));
    onTestFinished(() => redis.stop());
    const { sentences } = await readCorpus([SAMPLE_DEV]);
    writeFileSync(join(folder, 'my-text.txt'), sentences.map((each) => `${textOf(each)}\n`).join(''));
    copyFileSync(SAMPLE_DEV, join(folder, 'checked.knp'));
    mkdirSync(join(folder, 'bin'));
    writeFileSync(join(folder, 'bin/kakari'), `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`, {
      mode: 0o755,
    });
    const script = blocks('docs/own-text.md', 'sh').join('').replace('redis://127.0.0.1:6379', redis.url);
    const { stdout } = await promisify(execFile)(
      'bash',
      ['-eo', 'pipefail', '-c', `trap 'kill $(jobs -p)' EXIT\n${script}`],
      { cwd: folder, env: cleanEnvironment({ PATH: join(folder, 'bin') + delimiter + process.env.PATH }) },
    );
    expect(stdout).toMatch(/-D[^]*EOS[^]*mine\.kakari/);
    const labels = readFileSync(join(folder, 'labels.cabocha'), 'utf8');
    expect(labels.match(/^EOS$/gm)).toHaveLength(sentences.length);
    expect(encoderOf(await loadModel(join(folder, 'mine.kakari')))).toBeUndefined();
  });

  it('can be adapted to a treebank', async () => {
    const output = join(folder, 'adapted.kakari');
    const run = await runKakari(
      ['train', SAMPLE_DEV, '--from', 'large', '--size', '40', '-o', output],
      {},
      { cwd: folder },
    );
    expect(run.status, run.stderr).toBe(0);
    expect((await scorePart(await loadModel(output), 'check')).cutRight).toBeGreaterThanOrEqual(17);
  });
});
