import type { Command } from 'commander';
import { defineStandIn } from '../cabocha/command.js';
import { openModel } from '../open-model.js';

export function register(program: Command): void {
  defineStandIn(program.command('cabocha'), (name) => openModel(name, {}));
}
