import type { Command } from 'commander';
import { registerRun } from '../runs/run-here.js';

export function register(program: Command): void {
  registerRun(program, 'sweep');
}
