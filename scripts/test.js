/* `npm test`: sets up what the tests need, then runs them. Arguments go to vitest. */
import { installFromConda } from './conda.js';
import { installAndBuild, installCommands, run } from './set-up.js';
import { setUpTensorFlow } from './tensorflow.js';

installCommands({
  'redis-server': 'redis-server',
  'svm-train': 'libsvm-tools',
  chromium: 'chromium',
  // For the NEON loops, which an Arm machine runs itself.
  ...(process.arch === 'x64' && {
    'qemu-aarch64': 'qemu-user',
    'aarch64-linux-gnu-gcc': 'gcc-aarch64-linux-gnu libc6-dev-arm64-cross',
  }),
  // For the Vulkan loader, through which WebGPU reaches Chromium's SwiftShader.
  vulkaninfo: 'vulkan-tools',
  'docker-compose': 'docker-compose',
  // For a network namespace, and a certificate for Redis.
  ip: 'iproute2',
  openssl: 'openssl',
});
installAndBuild();
installFromConda('seaweedfs');
setUpTensorFlow();
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)]);
