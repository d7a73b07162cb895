#!/usr/bin/env node
/* `kakari-cabocha`, the command of the package kakari-parser. */
import { Command } from 'commander';
import { loadModel } from '../../model/model.js';
import { fail } from '../output.js';
import { defineStandIn } from './command.js';

process.stdout.on('error', fail);
await defineStandIn(new Command('kakari-cabocha'), loadModel)
  .showHelpAfterError('Add --help to see the options.')
  .parseAsync()
  .catch(fail);
