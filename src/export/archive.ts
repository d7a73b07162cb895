/* An export as one file, for the store and for downloads. */
import { writeFile } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { packTar } from 'modern-tar/fs';
import { inScratchFolder } from '../base/scratch.js';
import { exportModel, type ExportTarget } from './export.js';
import type { Model } from '../model/model.js';

/** An export as a gzipped tar file, with a README that gives the commands to run it. */
export function exportArchive(model: Model, target: ExportTarget): Promise<Uint8Array> {
  return inScratchFolder(async (folder) => {
    const { commands, warnings } = await exportModel(model, target, join(folder, `model.${target}`));
    const lines = ['Run it with:', ...commands.map((command) => `  ${command}`), ...warnings, ''];
    await writeFile(join(folder, 'README.txt'), lines.join('\n').replaceAll(folder + sep, ''));
    return promisify(gzip)(await buffer(packTar(folder)));
  });
}
