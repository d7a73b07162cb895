/* `npm run pack:parser`: sets up, then writes the tarball of kakari-parser. */
import { installAndBuild, ROOT, run } from './set-up.js';

installAndBuild();
const { layOutPackage } = await import('./parser/package.js');
await layOutPackage(`${ROOT}build/parser`);
run('npm', ['pack', '--loglevel=warn', './build/parser']);
