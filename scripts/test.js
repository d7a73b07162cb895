/* `npm test`: sets up what the tests need, then runs them. Arguments go to vitest. */
import { installFromConda } from './conda.js';
import { installAndBuild, installCommands, run } from './set-up.js';

installCommands({
  'redis-server': 'redis-server',
  'svm-train': 'libsvm-tools',
  chromium: 'chromium',
  // For the Vulkan loader, through which WebGPU reaches Chromium's SwiftShader.
  vulkaninfo: 'vulkan-tools',
  'docker-compose': 'docker-compose',
});
installAndBuild();
installFromConda('seaweedfs');
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)]);
