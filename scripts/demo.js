/* `npm run demo`: sets up, then writes the page that parses in a browser. */
import { installAndBuild, ROOT } from './set-up.js';

installAndBuild();
const { writeDemo } = await import('./parser/demo.js');
await writeDemo(`${ROOT}build/demo.html`);
console.log(`Open ${ROOT}build/demo.html in a browser, or put it on any web host.`);
