#!/usr/bin/env node
/* `kakari-cabocha`, the command of the package kakari-parser. */
import { Command } from 'commander';
import { loadFileOrShipped } from '../../model/shipped.js';
import { fail } from '../output.js';
import { defineStandIn } from './command.js';

process.stdout.on('error', fail);
await defineStandIn(new Command('kakari-cabocha'), loadFileOrShipped)
  .showHelpAfterError('Add --help to see the options.')
  .parseAsync()
  .catch(fail);
